//! The catalogue, with a cache of products by key and a full-text index of their names.

use crate::{NewProduct, Product, ProductPatch, Result, Shop, sql};
use edcyt::crud;
use rusqlite::types::Type;
use rusqlite::{Connection, Row, params};

#[crud]
impl Shop {
    #[crud(create(Product: stock = 0))]
    pub fn add_product(&mut self, new: NewProduct) -> Result<i64> {
        let tx = self.db.transaction()?;
        sql::change(
            &tx,
            "INSERT INTO products (category_id, sku, name, price_cents) VALUES (?1, ?2, ?3, ?4)",
            params![new.category_id, new.sku, new.name, new.price_cents],
        )?;
        let id = tx.last_insert_rowid();
        index(&tx, id, &new.name)?;
        tx.commit()?;
        self.count_products(new.category_id, 1);
        Ok(id)
    }

    #[crud(patch(Product: sku, name, price_cents, weight_kg, tags))]
    pub fn edit_product(&mut self, id: i64, patch: ProductPatch) -> Result<()> {
        let current = self.product(id)?;
        let sku = patch.sku.unwrap_or(current.sku);
        let name = patch.name.unwrap_or(current.name);
        let price = patch.price_cents.unwrap_or(current.price_cents);
        let weight = patch.weight_kg.unwrap_or(current.weight_kg);
        let tags = serde_json::to_string(&patch.tags.unwrap_or(current.tags))?;
        let tx = self.db.transaction()?;
        sql::change(
            &tx,
            "UPDATE products SET sku = ?2, name = ?3, price_cents = ?4, weight_kg = ?5, tags = ?6 WHERE id = ?1",
            params![id, sku, name, price, weight, tags],
        )?;
        unindex(&tx, id)?;
        index(&tx, id, &name)?;
        tx.commit()?;
        self.product_cache.get_mut().remove(&id);
        Ok(())
    }

    #[crud(update(Product: stock = old.stock + i64::from(delivered)))]
    pub fn restock(&mut self, id: i64, delivered: u32) -> Result<()> {
        sql::change(&self.db, "UPDATE products SET stock = stock + ?2 WHERE id = ?1", params![id, delivered])?;
        self.product_cache.get_mut().remove(&id);
        Ok(())
    }

    #[crud(update(Product: category_id))]
    pub fn move_product(&mut self, id: i64, category_id: Option<i64>) -> Result<()> {
        let former = self.product(id)?.category_id;
        sql::change(&self.db, "UPDATE products SET category_id = ?2 WHERE id = ?1", params![id, category_id])?;
        self.product_cache.get_mut().remove(&id);
        self.count_products(former, -1);
        self.count_products(category_id, 1);
        Ok(())
    }

    #[crud(delete(Product))]
    pub fn remove_product(&mut self, id: i64) -> Result<()> {
        let product = self.product(id)?;
        let tx = self.db.transaction()?;
        sql::change(&tx, "DELETE FROM products WHERE id = ?1", [id])?;
        unindex(&tx, id)?;
        tx.commit()?;
        self.product_cache.get_mut().remove(&id);
        self.count_products(product.category_id, -1);
        Ok(())
    }

    #[crud(read(Product), best)]
    pub fn product(&self, id: i64) -> Result<Product> {
        if let Some(product) = self.product_cache.borrow().get(&id) {
            return Ok(product.clone());
        }
        let product = sql::one(&self.db, "SELECT * FROM products WHERE id = ?1", [id], product_from)?;
        self.product_cache.borrow_mut().insert(id, product.clone());
        Ok(product)
    }

    #[crud(read(Product))]
    pub fn product_by_sku(&self, sku: &str) -> Result<Product> {
        sql::one(&self.db, "SELECT * FROM products WHERE sku = ?1", [sku], product_from)
    }

    #[crud(read(Product))]
    pub fn products_in(&self, category_id: i64) -> Result<Vec<Product>> {
        sql::all(&self.db, "SELECT * FROM products WHERE category_id = ?1 ORDER BY name", [category_id], product_from)
    }

    #[crud(read(Product), search)]
    pub fn search_products(&self, name: &str) -> Result<Vec<Product>> {
        let phrase = format!("\"{}\"", name.replace('"', "\"\""));
        let query = "SELECT * FROM products WHERE id IN (SELECT product_id FROM product_search WHERE name MATCH ?1)";
        sql::all(&self.db, query, [phrase], product_from)
    }
}

fn index(db: &Connection, id: i64, name: &str) -> Result<()> {
    sql::change(db, "INSERT INTO product_search (product_id, name) VALUES (?1, ?2)", params![id, name])
}

fn unindex(db: &Connection, id: i64) -> Result<()> {
    sql::change(db, "DELETE FROM product_search WHERE product_id = ?1", [id])
}

fn product_from(row: &Row) -> rusqlite::Result<Product> {
    let column = row.as_ref().column_index("tags")?;
    let tags = serde_json::from_str(&row.get::<_, String>(column)?)
        .map_err(|error| rusqlite::Error::FromSqlConversionFailure(column, Type::Text, error.into()))?;
    Ok(Product {
        id: row.get("id")?,
        category_id: row.get("category_id")?,
        sku: row.get("sku")?,
        name: row.get("name")?,
        price_cents: row.get("price_cents")?,
        weight_kg: row.get("weight_kg")?,
        tags,
        stock: row.get("stock")?,
    })
}
