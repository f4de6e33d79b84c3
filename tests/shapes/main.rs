//! Correct applications in the shapes that real code has. Each passes at `FULL`, so none of them raises a false alarm.

mod aggregates;
mod borrowed;
mod conditional;
mod latitude;
mod links;
mod logins;
mod lookups;
mod nested;
mod results;
mod seed_rivals;
mod seeded;
mod shared_keys;
mod spellings;
mod tournaments;
mod types;
mod unloaded;

edcyt::tests!(
    aggregates::Invoice,
    aggregates::Item,
    aggregates::Session,
    borrowed::Post,
    borrowed::Document,
    conditional::Memo,
    logins::Login,
    logins::Subscriber,
    latitude::Flat,
    latitude::Invitation,
    latitude::Visit,
    latitude::Ward,
    latitude::Patient,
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
    nested::Folder,
    nested::Page,
    results::Reading,
    seed_rivals::Bay,
    seed_rivals::Route,
    seed_rivals::Fare,
    seed_rivals::Driver,
    seed_rivals::Shift,
    seeded::Country,
    seeded::City,
    seeded::Currency,
    seeded::Census,
    shared_keys::Author,
    shared_keys::Wallet,
    shared_keys::Tip,
    spellings::Upload,
    spellings::Feed,
    spellings::Chore,
    tournaments::Side,
    tournaments::Tie,
    tournaments::Bet,
    types::Sample,
    types::Review,
    unloaded::Album,
    unloaded::Track,
);
