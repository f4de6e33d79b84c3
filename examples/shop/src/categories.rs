//! Categories: written to the database and to the menu, and read from the menu alone.

use crate::{Category, Error, Result, Shop, sql};
use edcyt::crud;
use rusqlite::{Connection, params};
use std::collections::BTreeMap;

#[crud]
impl Shop {
    #[crud(create(Category))]
    pub fn add_category(&mut self, name: &str) -> Result<i64> {
        sql::change(&self.db, "INSERT INTO categories (name) VALUES (?1)", [name])?;
        let id = self.db.last_insert_rowid();
        self.menu.insert(id, Category { id, name: name.into(), product_count: 0 });
        Ok(id)
    }

    #[crud(update(Category: name))]
    pub fn rename_category(&mut self, id: i64, name: &str) -> Result<()> {
        let category = self.menu.get_mut(&id).ok_or(Error::NotFound)?;
        sql::change(&self.db, "UPDATE categories SET name = ?2 WHERE id = ?1", params![id, name])?;
        category.name = name.into();
        Ok(())
    }

    #[crud(delete(Category))]
    pub fn remove_category(&mut self, id: i64) -> Result<()> {
        sql::change(&self.db, "DELETE FROM categories WHERE id = ?1", [id])?;
        self.menu.remove(&id);
        self.product_cache.get_mut().retain(|_, product| product.category_id != Some(id));
        Ok(())
    }

    #[crud(read(Category), best)]
    pub fn categories(&self) -> Vec<Category> {
        self.menu.values().cloned().collect()
    }

    pub(crate) fn count_products(&mut self, category_id: Option<i64>, step: i64) {
        if let Some(category) = category_id.and_then(|id| self.menu.get_mut(&id)) {
            category.product_count += step;
        }
    }
}

pub fn load_menu(db: &Connection) -> Result<BTreeMap<i64, Category>> {
    let query = "SELECT c.id, c.name, count(p.id)
                 FROM categories c LEFT JOIN products p ON p.category_id = c.id
                 GROUP BY c.id";
    let categories =
        sql::all(db, query, [], |row| Ok(Category { id: row.get(0)?, name: row.get(1)?, product_count: row.get(2)? }))?;
    Ok(categories.into_iter().map(|category| (category.id, category)).collect())
}
