//! The reference model: what each change does to the shop's data, and when it is refused.

use std::collections::BTreeMap;

use proptest::prelude::*;
use proptest_state_machine::ReferenceStateMachine;
use shop_bugs::Status::{self, Cancelled, Open, Paid, Shipped};
use shop_bugs::{Category, Customer, NewProduct, Order, OrderLine, Product, ProductPatch, ProfilePatch};

/// Stands for an id wherever the model has one. A create brings its own, so shrinking never renumbers an object.
pub type Handle = i64;

#[derive(Clone, Debug)]
pub enum Change {
    Register { name: String, email: String },
    SetEmail(String),
    EditProfile(ProfilePatch),
    CloseAccount,
    AddCategory(String),
    RenameCategory(String),
    RemoveCategory,
    AddProduct(NewProduct),
    EditProduct(ProductPatch),
    Restock(u32),
    MoveProduct(Option<Handle>),
    RemoveProduct,
    OpenOrder(Handle),
    SetNote(Option<String>),
    TransferOrder(Handle),
    Pay,
    Ship(String),
    Cancel,
    DiscardOrder,
    AddLine { order: Handle, product: Handle, quantity: u16 },
    SetQuantity(u16),
    RemoveLine,
    Restart,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Refusal {
    NotFound,
    EmailTaken,
    HasOrders,
    WrongStatus(Status),
    Constraint,
}

#[derive(Clone, Debug)]
pub struct Table<T> {
    pub rows: BTreeMap<Handle, T>,
    pub gone: Vec<Handle>,
}

impl<T> Default for Table<T> {
    fn default() -> Self {
        Self { rows: BTreeMap::new(), gone: Vec::new() }
    }
}

impl<T> Table<T> {
    fn get(&mut self, id: Handle) -> Result<&mut T, Refusal> {
        self.rows.get_mut(&id).ok_or(Refusal::NotFound)
    }

    fn remove(&mut self, id: Handle) -> Result<T, Refusal> {
        self.rows.remove(&id).inspect(|_| self.gone.push(id)).ok_or(Refusal::NotFound)
    }

    pub fn having(&self, test: impl Fn(&T) -> bool) -> impl Iterator<Item = &T> {
        self.rows.values().filter(move |row| test(row))
    }

    fn forbid(&self, test: impl Fn(&T) -> bool, refusal: Refusal) -> Result<(), Refusal> {
        self.having(test).next().map_or(Ok(()), |_| Err(refusal))
    }
}

/// Counts and totals stay at zero here. The reads work them out afresh.
#[derive(Clone, Debug, Default)]
pub struct Model {
    pub customers: Table<Customer>,
    pub categories: Table<Category>,
    pub products: Table<Product>,
    pub orders: Table<Order>,
    pub lines: Table<OrderLine>,
    pub highest: Handle,
    /// Why the last change was refused, if it was.
    pub refusal: Option<Refusal>,
}

impl ReferenceStateMachine for Model {
    type State = Self;
    type Transition = (Handle, Change);

    fn init_state() -> BoxedStrategy<Self> {
        Just(Self::default()).boxed()
    }

    fn transitions(model: &Self) -> BoxedStrategy<Self::Transition> {
        super::strategies::transitions(model)
    }

    fn apply(mut model: Self, (id, change): &Self::Transition) -> Self {
        model.highest = model.highest.max(*id);
        model.refusal = model.change(*id, change.clone()).err();
        model
    }
}

impl Model {
    fn change(&mut self, id: Handle, change: Change) -> Result<(), Refusal> {
        match change {
            Change::Register { name, email } => {
                let email = email.to_lowercase();
                self.customers.forbid(|other| other.email == email, Refusal::EmailTaken)?;
                let (phone, newsletter) = (None, false);
                let customer = Customer { id, name, email, phone, newsletter, credit_limit_cents: 0, open_orders: 0 };
                self.customers.rows.insert(id, customer);
            }
            Change::SetEmail(email) => {
                let email = email.to_lowercase();
                self.customers.get(id)?;
                self.customers.forbid(|other| other.id != id && other.email == email, Refusal::EmailTaken)?;
                self.customers.get(id)?.email = email;
            }
            Change::EditProfile(patch) => {
                let customer = self.customers.get(id)?;
                set(&mut customer.name, patch.name);
                set(&mut customer.phone, patch.phone);
                set(&mut customer.newsletter, patch.newsletter);
                set(&mut customer.credit_limit_cents, patch.credit_limit_cents);
            }
            Change::CloseAccount => {
                self.orders.forbid(|order| order.customer_id == id, Refusal::HasOrders)?;
                self.customers.remove(id)?;
            }
            Change::AddCategory(name) => {
                self.categories.forbid(|other| other.name == name, Refusal::Constraint)?;
                self.categories.rows.insert(id, Category { id, name, product_count: 0 });
            }
            Change::RenameCategory(name) => {
                self.categories.get(id)?;
                self.categories.forbid(|other| other.id != id && other.name == name, Refusal::Constraint)?;
                self.categories.get(id)?.name = name;
            }
            Change::RemoveCategory => {
                self.categories.remove(id)?;
                for product in self.products.rows.values_mut() {
                    product.category_id.take_if(|category| *category == id);
                }
            }
            Change::AddProduct(NewProduct { category_id, sku, name, price_cents }) => {
                self.products.forbid(|other| other.sku == sku, Refusal::Constraint)?;
                self.require_category(category_id)?;
                let (weight_kg, tags) = (None, Vec::new());
                let product = Product { id, category_id, sku, name, price_cents, weight_kg, tags, stock: 0 };
                self.products.rows.insert(id, product);
            }
            Change::EditProduct(patch) => {
                self.products.get(id)?;
                let has_the_sku = |other: &Product| other.id != id && patch.sku.as_ref() == Some(&other.sku);
                self.products.forbid(has_the_sku, Refusal::Constraint)?;
                let product = self.products.get(id)?;
                set(&mut product.sku, patch.sku);
                set(&mut product.name, patch.name);
                set(&mut product.price_cents, patch.price_cents);
                set(&mut product.weight_kg, patch.weight_kg);
                set(&mut product.tags, patch.tags);
            }
            Change::Restock(delivered) => self.products.get(id)?.stock += i64::from(delivered),
            Change::MoveProduct(category) => {
                self.products.get(id)?;
                self.require_category(category)?;
                self.products.get(id)?.category_id = category;
            }
            Change::RemoveProduct => {
                self.lines.forbid(|line| line.product_id == id, Refusal::Constraint)?;
                self.products.remove(id)?;
            }
            Change::OpenOrder(customer_id) => {
                self.customers.get(customer_id)?;
                let order = Order { id, customer_id, status: Open, note: None, tracking_code: None, total_cents: 0 };
                self.orders.rows.insert(id, order);
            }
            Change::SetNote(note) => self.orders.get(id)?.note = note,
            Change::TransferOrder(customer) => {
                self.order_in(id, &[Open, Paid])?;
                self.customers.get(customer)?;
                self.orders.get(id)?.customer_id = customer;
            }
            Change::Pay => self.order_in(id, &[Open])?.status = Paid,
            Change::Ship(code) => {
                let order = self.order_in(id, &[Paid])?;
                (order.status, order.tracking_code) = (Shipped, Some(code));
            }
            Change::Cancel => self.order_in(id, &[Open, Paid])?.status = Cancelled,
            Change::DiscardOrder => {
                self.order_in(id, &[Open, Cancelled])?;
                self.orders.remove(id)?;
                self.lines.gone.extend(self.lines.rows.values().filter(|line| line.order_id == id).map(|line| line.id));
                self.lines.rows.retain(|_, line| line.order_id != id);
            }
            Change::AddLine { order: order_id, product: product_id, quantity } => {
                self.order_in(order_id, &[Open])?;
                let unit_price_cents = self.products.get(product_id)?.price_cents.into();
                let amount_cents = amount(unit_price_cents, quantity)?;
                let line = OrderLine { id, order_id, product_id, quantity, unit_price_cents, amount_cents };
                self.lines.rows.insert(id, line);
            }
            Change::SetQuantity(quantity) => {
                let line = self.editable_line(id)?;
                (line.quantity, line.amount_cents) = (quantity, amount(line.unit_price_cents, quantity)?);
            }
            Change::RemoveLine => {
                self.editable_line(id)?;
                self.lines.remove(id)?;
            }
            Change::Restart => {}
        }
        Ok(())
    }

    fn require_category(&self, id: Option<Handle>) -> Result<(), Refusal> {
        if id.is_none_or(|id| self.categories.rows.contains_key(&id)) { Ok(()) } else { Err(Refusal::Constraint) }
    }

    fn order_in(&mut self, id: Handle, allowed: &[Status]) -> Result<&mut Order, Refusal> {
        let order = self.orders.get(id)?;
        if allowed.contains(&order.status) { Ok(order) } else { Err(Refusal::WrongStatus(order.status)) }
    }

    fn editable_line(&mut self, id: Handle) -> Result<&mut OrderLine, Refusal> {
        let order = self.lines.get(id)?.order_id;
        self.order_in(order, &[Open])?;
        self.lines.get(id)
    }
}

fn amount(unit_price: i64, quantity: u16) -> Result<i64, Refusal> {
    if quantity == 0 { Err(Refusal::Constraint) } else { Ok(unit_price * i64::from(quantity)) }
}

fn set<T>(field: &mut T, patch: Option<T>) {
    if let Some(value) = patch {
        *field = value;
    }
}
