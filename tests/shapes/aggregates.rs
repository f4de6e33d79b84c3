//! Functions with several clauses: a parent made with its children, totals that a child's change writes, a login.

use std::collections::BTreeMap;

use edcyt::{Entity, crud};
use serde::{Deserialize, Serialize};

#[derive(Clone, Default, Serialize, Entity)]
#[edcyt(singleton(signed_in = false))]
pub struct Session {
    signed_in: bool,
}

#[derive(Clone, Serialize, Entity)]
pub struct Invoice {
    id: u32,
    title: String,
    edits: u32,
    #[edcyt(sum(Item: price))]
    total: f64,
    #[edcyt(count(Item))]
    size: usize,
    #[edcyt(embeds(Item))]
    items: Vec<Item>,
}

#[derive(Clone, Serialize, Entity)]
pub struct Item {
    id: u32,
    #[edcyt(references(Invoice), on_delete = cascade)]
    invoice_id: u32,
    text: String,
    price: f64,
}

#[derive(Deserialize)]
struct NewItem {
    text: String,
    price: f64,
}

#[derive(Serialize)]
struct ItemLine {
    id: u32,
    text: String,
    invoice_title: String,
}

#[derive(Default)]
struct Books {
    session: Session,
    invoices: BTreeMap<u32, (String, u32)>,
    items: BTreeMap<u32, Item>,
    serial: u32,
}

#[crud]
impl Books {
    #[crud(update(Session: signed_in = !old.signed_in))]
    fn flip_session(&mut self) {
        self.session.signed_in ^= true;
    }

    #[crud(read(Session: signed_in))]
    fn is_signed_in(&self) -> bool {
        self.session.signed_in
    }

    #[crud(create(Invoice: edits = 0), create(Item), when(Session: signed_in = true))]
    fn issue(&mut self, title: String, items: Vec<NewItem>) -> Option<Invoice> {
        self.session.signed_in.then_some(())?;
        self.serial += 1;
        let id = self.serial;
        self.invoices.insert(id, (title, 0));
        for item in items {
            self.insert(id, item);
        }
        self.invoice(id)
    }

    /// Answers with the parent, whose `id` is not the new item's.
    #[crud(create(Item), update(Invoice: edits = old.edits + 1))]
    fn add(&mut self, invoice_id: u32, item: NewItem) -> Option<Invoice> {
        self.invoices.get_mut(&invoice_id)?.1 += 1;
        self.insert(invoice_id, item);
        self.invoice(invoice_id)
    }

    /// No parameter names the invoice.
    #[crud(update(Item: price), update(Invoice: edits = old.edits + 1))]
    fn reprice(&mut self, item_id: u32, price: f64) -> Option<()> {
        let item = self.items.get_mut(&item_id)?;
        item.price = price;
        self.invoices.get_mut(&item.invoice_id).map(|invoice| invoice.1 += 1)
    }

    #[crud(delete(Item))]
    fn remove_all(&mut self, ids: &[u32]) -> usize {
        ids.iter().filter_map(|id| self.items.remove(id)).count()
    }

    #[crud(delete(Invoice), when(Invoice: size = 0))]
    fn discard(&mut self, id: u32) -> bool {
        self.items.values().all(|item| item.invoice_id != id) && self.invoices.remove(&id).is_some()
    }

    #[crud(read(Invoice))]
    fn invoice(&self, id: u32) -> Option<Invoice> {
        let (title, edits) = self.invoices.get(&id)?.clone();
        let items: Vec<_> = self.items.values().filter(|item| item.invoice_id == id).cloned().collect();
        Some(Invoice { id, title, edits, total: items.iter().map(|item| item.price).sum(), size: items.len(), items })
    }

    #[crud(read(Item))]
    fn item(&self, id: u32) -> Option<&Item> {
        self.items.get(&id)
    }

    #[crud(read(Item: id, text), read(Invoice: title), when(Session: signed_in = true))]
    fn lines(&self) -> Result<Vec<ItemLine>, &'static str> {
        let line = |item: &Item| ItemLine {
            id: item.id,
            text: item.text.clone(),
            invoice_title: self.invoices[&item.invoice_id].0.clone(),
        };
        self.session.signed_in.then(|| self.items.values().map(line).collect()).ok_or("sign in first")
    }

    fn insert(&mut self, invoice_id: u32, NewItem { text, price }: NewItem) {
        self.serial += 1;
        self.items.insert(self.serial, Item { id: self.serial, invoice_id, text, price });
    }
}

#[edcyt::fixture]
fn books() -> Books {
    Books::default()
}
