//! The lines of an order. Each change also adjusts the total that the order stores.

use crate::{Order, OrderLine, Result, Shop, Status, sql};
use edcyt::crud;
use rusqlite::{Connection, Row, params};

#[crud]
impl Shop {
    #[crud(create(OrderLine: unit_price_cents = _), when(Order: status = Status::Open))]
    pub fn add_line(&mut self, order_id: i64, product_id: i64, quantity: u16) -> Result<i64> {
        self.order_in(order_id, &[Status::Open])?;
        let unit_price = i64::from(self.product(product_id)?.price_cents);
        let amount = unit_price * i64::from(quantity);
        let tx = self.db.transaction()?;
        sql::change(
            &tx,
            "INSERT INTO order_lines (order_id, product_id, quantity, unit_price_cents, amount_cents)
             VALUES (?1, ?2, ?3, ?4, ?5)",
            params![order_id, product_id, quantity, unit_price, amount],
        )?;
        let id = tx.last_insert_rowid();
        add_to_total(&tx, order_id, amount)?;
        tx.commit()?;
        Ok(id)
    }

    #[crud(
        update(OrderLine: quantity, amount_cents = old.unit_price_cents * i64::from(quantity)),
        when(Order: status = Status::Open)
    )]
    pub fn set_quantity(&mut self, id: i64, quantity: u16) -> Result<()> {
        let line = self.editable_line(id)?;
        let amount = line.unit_price_cents * i64::from(quantity);
        let tx = self.db.transaction()?;
        let statement = "UPDATE order_lines SET quantity = ?2, amount_cents = ?3 WHERE id = ?1";
        sql::change(&tx, statement, params![id, quantity, amount])?;
        add_to_total(&tx, line.order_id, amount - line.amount_cents)?;
        Ok(tx.commit()?)
    }

    #[crud(delete(OrderLine), when(Order: status = Status::Open))]
    pub fn remove_line(&mut self, id: i64) -> Result<()> {
        let line = self.editable_line(id)?;
        let tx = self.db.transaction()?;
        sql::change(&tx, "DELETE FROM order_lines WHERE id = ?1", [id])?;
        add_to_total(&tx, line.order_id, -line.amount_cents)?;
        Ok(tx.commit()?)
    }

    #[crud(read(OrderLine))]
    pub fn lines_of(&self, order_id: i64) -> Result<Vec<OrderLine>> {
        sql::all(&self.db, "SELECT * FROM order_lines WHERE order_id = ?1 ORDER BY id", [order_id], line_from)
    }

    fn editable_line(&self, id: i64) -> Result<OrderLine> {
        let line = sql::one(&self.db, "SELECT * FROM order_lines WHERE id = ?1", [id], line_from)?;
        self.order_in(line.order_id, &[Status::Open])?;
        Ok(line)
    }
}

fn add_to_total(db: &Connection, order_id: i64, cents: i64) -> Result<()> {
    sql::change(db, "UPDATE orders SET total_cents = total_cents + ?2 WHERE id = ?1", [order_id, cents])
}

fn line_from(row: &Row) -> rusqlite::Result<OrderLine> {
    Ok(OrderLine {
        id: row.get("id")?,
        order_id: row.get("order_id")?,
        product_id: row.get("product_id")?,
        quantity: row.get("quantity")?,
        unit_price_cents: row.get("unit_price_cents")?,
        amount_cents: row.get("amount_cents")?,
    })
}
