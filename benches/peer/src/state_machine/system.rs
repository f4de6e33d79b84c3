//! The real shop. After a change it reads what the change touched; after a restart and at the end, everything.

use std::collections::{BTreeMap, BTreeSet};
use std::mem::{Discriminant, discriminant};

use proptest_state_machine::StateMachineTest;
use shop_bugs::{Error, NewProduct, Result, Shop};

use super::model::{Change, Handle, Model, Refusal};
use super::reads::Read;

pub struct System {
    pub shop: Shop,
    /// Each object's id, with the create that gave it, which tells the tables apart.
    ids: BTreeMap<Handle, (Discriminant<Change>, i64)>,
    before: Model,
}

impl StateMachineTest for System {
    type SystemUnderTest = Self;
    type Reference = Model;

    fn init_test(model: &Model) -> Self {
        Self { shop: Shop::in_memory().unwrap(), ids: BTreeMap::new(), before: model.clone() }
    }

    fn apply(mut system: Self, model: &Model, (handle, change): (Handle, Change)) -> Self {
        crate::proptest_runs::count_call();
        if let Change::Restart = change {
            system.shop = Shop::open(system.shop.close()).unwrap();
            system.check_about(model, 1..=model.highest);
            return system;
        }
        let parent = match change {
            Change::OpenOrder(parent) | Change::TransferOrder(parent) | Change::AddLine { order: parent, .. } => {
                Some(parent)
            }
            Change::AddProduct(NewProduct { category_id, .. }) | Change::MoveProduct(category_id) => category_id,
            _ => None,
        };
        assert_eq!(system.change(handle, change).err().map(refusal), model.refusal);
        // After a success the object's own reads show its new parent.
        system.check_about(model, model.refusal.and(parent).into_iter().chain([handle]));
        system.before = model.clone();
        system
    }

    fn teardown(system: Self, model: Model) {
        system.check_about(&model, 1..=model.highest);
    }
}

impl System {
    /// A deleted object keeps its id until SQLite gives that to another.
    pub fn id(&self, handle: Handle) -> i64 {
        self.ids.get(&handle).map_or(999_999, |(_, id)| *id)
    }

    /// Reads the objects where they are now and where they were, by their new values and their former ones.
    fn check_about(&self, model: &Model, handles: impl Iterator<Item = Handle>) {
        let mut reads = BTreeSet::<Read>::new();
        for handle in handles {
            self.before.reads_about(handle, &mut reads);
            model.reads_about(handle, &mut reads);
        }
        reads.iter().for_each(|read| self.check(model, read));
    }

    fn change(&mut self, handle: Handle, change: Change) -> Result<()> {
        let (id, create) = (self.id(handle), discriminant(&change));
        let created = match change {
            Change::Register { name, email } => self.shop.register(&name, &email)?,
            Change::AddCategory(name) => self.shop.add_category(&name)?,
            Change::AddProduct(new) => {
                self.shop.add_product(NewProduct { category_id: new.category_id.map(|it| self.id(it)), ..new })?
            }
            Change::OpenOrder(customer) => self.shop.open_order(self.id(customer))?,
            Change::AddLine { order, product, quantity } => {
                self.shop.add_line(self.id(order), self.id(product), quantity)?
            }
            Change::SetEmail(email) => return self.shop.change_email(id, &email),
            Change::EditProfile(patch) => return self.shop.edit_profile(id, patch),
            Change::CloseAccount => return self.shop.close_account(id),
            Change::RenameCategory(name) => return self.shop.rename_category(id, &name),
            Change::RemoveCategory => return self.shop.remove_category(id),
            Change::EditProduct(patch) => return self.shop.edit_product(id, patch),
            Change::Restock(delivered) => return self.shop.restock(id, delivered),
            Change::MoveProduct(category) => return self.shop.move_product(id, category.map(|it| self.id(it))),
            Change::RemoveProduct => return self.shop.remove_product(id),
            Change::SetNote(note) => return self.shop.set_note(id, note.as_deref()),
            Change::TransferOrder(customer) => return self.shop.transfer_order(id, self.id(customer)),
            Change::Pay => return self.shop.pay(id),
            Change::Ship(code) => return self.shop.ship(id, &code),
            Change::Cancel => return self.shop.cancel(id),
            Change::DiscardOrder => return self.shop.discard_order(id),
            Change::SetQuantity(quantity) => return self.shop.set_quantity(id, quantity),
            Change::RemoveLine => return self.shop.remove_line(id),
            Change::Restart => unreachable!("`apply` restarts the shop"),
        };
        self.ids.retain(|_, former| *former != (create, created));
        self.ids.insert(handle, (create, created));
        Ok(())
    }
}

fn refusal(error: Error) -> Refusal {
    match error {
        Error::NotFound => Refusal::NotFound,
        Error::EmailTaken => Refusal::EmailTaken,
        Error::HasOrders => Refusal::HasOrders,
        Error::WrongStatus(status) => Refusal::WrongStatus(status),
        Error::Database(error) if error.to_string().contains("constraint failed") => Refusal::Constraint,
        error => panic!("{error}"),
    }
}
