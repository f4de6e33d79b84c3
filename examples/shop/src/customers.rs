//! Customer accounts. A closed account keeps its row, and no read shows it.

use crate::{Customer, DirectoryRow, Error, ProfilePatch, Result, Shop, sql};
use edcyt::crud;
use rusqlite::{Connection, Row, params};
use std::collections::HashMap;

#[crud]
impl Shop {
    #[crud(create(Customer: newsletter = false, credit_limit_cents = 0))]
    pub fn register(&mut self, name: &str, email: &str) -> Result<i64> {
        let email = email.to_lowercase();
        if self.accounts.contains_key(&email) {
            return Err(Error::EmailTaken);
        }
        sql::change(&self.db, "INSERT INTO customers (name, email) VALUES (?1, ?2)", [name, &email])?;
        let id = self.db.last_insert_rowid();
        self.accounts.insert(email, id);
        Ok(id)
    }

    #[crud(update(Customer: email))]
    pub fn change_email(&mut self, id: i64, email: &str) -> Result<()> {
        let former = self.customer(id)?.email;
        let email = email.to_lowercase();
        if self.accounts.get(&email).is_some_and(|owner| *owner != id) {
            return Err(Error::EmailTaken);
        }
        sql::change(&self.db, "UPDATE customers SET email = ?2 WHERE id = ?1", params![id, email])?;
        self.accounts.remove(&former);
        self.accounts.insert(email, id);
        Ok(())
    }

    #[crud(patch(Customer: name, phone, newsletter, credit_limit_cents))]
    pub fn edit_profile(&mut self, id: i64, patch: ProfilePatch) -> Result<()> {
        let current = self.customer(id)?;
        let name = patch.name.unwrap_or(current.name);
        let phone = patch.phone.unwrap_or(current.phone);
        let newsletter = patch.newsletter.unwrap_or(current.newsletter);
        let credit_limit = patch.credit_limit_cents.unwrap_or(current.credit_limit_cents);
        sql::change(
            &self.db,
            "UPDATE customers SET name = ?2, phone = ?3, newsletter = ?4, credit_limit_cents = ?5 WHERE id = ?1",
            params![id, name, phone, newsletter, credit_limit],
        )
    }

    #[crud(delete(Customer))]
    pub fn close_account(&mut self, id: i64) -> Result<()> {
        let customer = self.customer(id)?;
        if !self.orders_of(id)?.is_empty() {
            return Err(Error::HasOrders);
        }
        sql::change(&self.db, "UPDATE customers SET closed_at = datetime() WHERE id = ?1", [id])?;
        self.accounts.remove(&customer.email);
        Ok(())
    }

    #[crud(read(Customer), best)]
    pub fn customer(&self, id: i64) -> Result<Customer> {
        sql::one(&self.db, "SELECT * FROM customers WHERE id = ?1 AND closed_at IS NULL", [id], customer_from)
    }

    #[crud(read(Customer))]
    pub fn customer_by_email(&self, email: &str) -> Result<Customer> {
        let id = self.accounts.get(&email.to_lowercase()).ok_or(Error::NotFound)?;
        self.customer(*id)
    }

    #[crud(read(Customer: id, name, open_orders))]
    pub fn directory(&self) -> Result<Vec<DirectoryRow>> {
        let query = "SELECT id, name, open_orders FROM customers WHERE closed_at IS NULL ORDER BY name";
        sql::all(&self.db, query, [], |row| {
            Ok(DirectoryRow { id: row.get(0)?, name: row.get(1)?, open_orders: row.get(2)? })
        })
    }
}

pub fn load_accounts(db: &Connection) -> Result<HashMap<String, i64>> {
    let query = "SELECT email, id FROM customers WHERE closed_at IS NULL";
    Ok(sql::all(db, query, [], |row| Ok((row.get(0)?, row.get(1)?)))?.into_iter().collect())
}

fn customer_from(row: &Row) -> rusqlite::Result<Customer> {
    Ok(Customer {
        id: row.get("id")?,
        name: row.get("name")?,
        email: row.get("email")?,
        phone: row.get("phone")?,
        newsletter: row.get("newsletter")?,
        credit_limit_cents: row.get("credit_limit_cents")?,
        open_orders: row.get("open_orders")?,
    })
}
