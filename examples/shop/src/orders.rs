//! Orders go from open through paid to shipped, or are cancelled on the way. Customers store how many are open.

use crate::{Error, Order, Result, Shop, Status, sql};
use edcyt::crud;
use rusqlite::types::{FromSql, FromSqlError, FromSqlResult, ValueRef};
use rusqlite::{Connection, Row, params};

#[crud]
impl Shop {
    #[crud(create(Order: status = Status::Open))]
    pub fn open_order(&mut self, customer_id: i64) -> Result<i64> {
        self.customer(customer_id)?;
        let tx = self.db.transaction()?;
        sql::change(&tx, "INSERT INTO orders (customer_id) VALUES (?1)", [customer_id])?;
        let id = tx.last_insert_rowid();
        count_open_orders(&tx, customer_id, 1)?;
        tx.commit()?;
        Ok(id)
    }

    #[crud(update(Order: note))]
    pub fn set_note(&mut self, id: i64, note: Option<&str>) -> Result<()> {
        sql::change(&self.db, "UPDATE orders SET note = ?2 WHERE id = ?1", params![id, note])
    }

    #[crud(update(Order: customer_id), when(Order: status = Status::Open | Status::Paid))]
    pub fn transfer_order(&mut self, id: i64, customer_id: i64) -> Result<()> {
        let order = self.order_in(id, &[Status::Open, Status::Paid])?;
        self.customer(customer_id)?;
        let tx = self.db.transaction()?;
        sql::change(&tx, "UPDATE orders SET customer_id = ?2 WHERE id = ?1", [id, customer_id])?;
        if order.status == Status::Open {
            count_open_orders(&tx, order.customer_id, -1)?;
            count_open_orders(&tx, customer_id, 1)?;
        }
        Ok(tx.commit()?)
    }

    #[crud(update(Order: status = Status::Paid), when(Order: status = Status::Open))]
    pub fn pay(&mut self, id: i64) -> Result<()> {
        let order = self.order_in(id, &[Status::Open])?;
        let tx = self.db.transaction()?;
        sql::change(&tx, "UPDATE orders SET status = 'paid' WHERE id = ?1", [id])?;
        count_open_orders(&tx, order.customer_id, -1)?;
        Ok(tx.commit()?)
    }

    #[crud(update(Order: status = Status::Shipped, tracking_code), when(Order: status = Status::Paid))]
    pub fn ship(&mut self, id: i64, tracking_code: &str) -> Result<()> {
        self.order_in(id, &[Status::Paid])?;
        let statement = "UPDATE orders SET status = 'shipped', tracking_code = ?2 WHERE id = ?1";
        sql::change(&self.db, statement, params![id, tracking_code])
    }

    #[crud(update(Order: status = Status::Cancelled), when(Order: status = Status::Open | Status::Paid))]
    pub fn cancel(&mut self, id: i64) -> Result<()> {
        let order = self.order_in(id, &[Status::Open, Status::Paid])?;
        let tx = self.db.transaction()?;
        sql::change(&tx, "UPDATE orders SET status = 'cancelled' WHERE id = ?1", [id])?;
        if order.status == Status::Open {
            count_open_orders(&tx, order.customer_id, -1)?;
        }
        Ok(tx.commit()?)
    }

    #[crud(delete(Order), when(Order: status = Status::Open | Status::Cancelled))]
    pub fn discard_order(&mut self, id: i64) -> Result<()> {
        let order = self.order_in(id, &[Status::Open, Status::Cancelled])?;
        let tx = self.db.transaction()?;
        sql::change(&tx, "DELETE FROM orders WHERE id = ?1", [id])?;
        if order.status == Status::Open {
            count_open_orders(&tx, order.customer_id, -1)?;
        }
        Ok(tx.commit()?)
    }

    #[crud(read(Order), best)]
    pub fn order(&self, id: i64) -> Result<Order> {
        sql::one(&self.db, "SELECT * FROM orders WHERE id = ?1", [id], order_from)
    }

    #[crud(read(Order))]
    pub fn orders_of(&self, customer_id: i64) -> Result<Vec<Order>> {
        sql::all(&self.db, "SELECT * FROM orders WHERE customer_id = ?1 ORDER BY id DESC", [customer_id], order_from)
    }

    #[crud(read(Order), only(Order: status = Status::Paid))]
    pub fn orders_to_ship(&self) -> Result<Vec<Order>> {
        sql::all(&self.db, "SELECT * FROM orders WHERE status = 'paid' ORDER BY id", [], order_from)
    }

    pub(crate) fn order_in(&self, id: i64, allowed: &[Status]) -> Result<Order> {
        let order = self.order(id)?;
        if allowed.contains(&order.status) { Ok(order) } else { Err(Error::WrongStatus(order.status)) }
    }
}

fn count_open_orders(db: &Connection, customer_id: i64, step: i64) -> Result<()> {
    sql::change(db, "UPDATE customers SET open_orders = open_orders + ?2 WHERE id = ?1", [customer_id, step])
}

fn order_from(row: &Row) -> rusqlite::Result<Order> {
    Ok(Order {
        id: row.get("id")?,
        customer_id: row.get("customer_id")?,
        status: row.get("status")?,
        note: row.get("note")?,
        tracking_code: row.get("tracking_code")?,
        total_cents: row.get("total_cents")?,
    })
}

impl FromSql for Status {
    fn column_result(value: ValueRef) -> FromSqlResult<Self> {
        match value.as_str()? {
            "open" => Ok(Self::Open),
            "paid" => Ok(Self::Paid),
            "shipped" => Ok(Self::Shipped),
            "cancelled" => Ok(Self::Cancelled),
            _ => Err(FromSqlError::InvalidType),
        }
    }
}
