//! The applications behind docs/recipes.md, one to a module.
//!
//! They can share a test binary because their fixtures differ in type.

mod active_records;
mod adapters;
mod args_and_view;
mod asynchronous;
mod comparison;
mod enums;
mod free_functions;
mod handlers;
mod keys;
mod library_types;
mod newtypes;
mod patches;
mod refusals;
mod relations;
mod responses;
mod seed_rows;
mod serde_attributes;
mod table;
mod traits;

edcyt::tests!(
    active_records::Contact,
    adapters::Score,
    args_and_view::Article,
    asynchronous::Job,
    comparison::Photo,
    enums::Alert,
    free_functions::Note,
    handlers::Bookmark,
    keys::Translation,
    library_types::Invoice,
    newtypes::Parcel,
    patches::Profile,
    refusals::Wallet,
    relations::Board,
    relations::Lane,
    relations::Card,
    responses::Talk,
    seed_rows::Role,
    serde_attributes::Venue,
    traits::User,
);
