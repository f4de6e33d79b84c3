//! Correct applications in the shapes that real code has. Each passes at `FULL`, so none of them raises a false alarm.

mod aggregates;
mod borrowed;
mod links;
mod lookups;
mod results;
mod seeded;
mod shared_keys;
mod tournaments;
mod types;

edcyt::tests!(
    aggregates::Invoice,
    aggregates::Item,
    aggregates::Session,
    borrowed::Post,
    borrowed::Document,
    links::Issue,
    links::Label,
    links::Labelling,
    links::Blocker,
    links::Board,
    links::Sprint,
    links::Card,
    links::Goal,
    lookups::Member,
    lookups::Tag,
    results::Reading,
    seeded::Country,
    seeded::City,
    seeded::Currency,
    seeded::Census,
    shared_keys::Author,
    shared_keys::Wallet,
    shared_keys::Tip,
    tournaments::Side,
    tournaments::Tie,
    tournaments::Bet,
    types::Sample,
    types::Review,
);
