//! The table of faults. The build script reads it too.

mod catalogue;
mod customers;
mod orders;

/// One mistake in one function of the shop.
#[derive(Debug)]
pub struct Fault {
    /// The value of `BUG` that switches it on.
    pub name: &'static str,
    /// The kind of case that it takes to show it. Another may come across it first.
    pub family: Family,
    /// The function at fault, as reports name it.
    pub function: &'static str,
    /// The entity that this function is about.
    pub entity: Entity,
    /// What a user of the shop would notice.
    pub symptom: &'static str,
    /// Pairs of text to find, once, in the function's body and text to put in its place. A line break is one space.
    pub edits: &'static [(&'static str, &'static str)],
}

/// The shop's entities.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Entity {
    Customer,
    Category,
    Product,
    Order,
    OrderLine,
}

/// The plain data cycle, and the families of the `FULL` level.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Family {
    Cycle,
    Bystanders,
    Relatives,
    Pairs,
    Values,
    Repeats,
    FormerValues,
    Moves,
    ParentDeletes,
    Recreation,
    Refusals,
    Reopening,
    Walks,
}

/// Every fault.
pub fn all() -> impl Iterator<Item = &'static Fault> {
    [customers::FAULTS, catalogue::FAULTS, orders::FAULTS].into_iter().flatten()
}
