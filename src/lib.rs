//! Finds lost, stale and corrupted data. Mark each function with what it creates, reads, updates or deletes, and
//! `cargo test` takes objects through their whole lives, checking every read after every change.
//!
//! # Getting started
//!
//! Name `edcyt` twice in `Cargo.toml`. Under `[dependencies]` it brings only the macros, and adds no code to your
//! binary. Under `[dev-dependencies]`, with one of these features, it runs the tests:
//!
//! | Feature | For |
//! |---|---|
//! | `runtime` | Synchronous code, and async code that needs no particular executor. |
//! | `tokio` | Code that needs Tokio. Each case gets a runtime of its own. |
//!
//! Then derive [`Entity`] for your data, mark its functions with [`crud`], write a [`fixture`], and list the entities in
//! [`tests!`]:
//!
//! ```
//! use edcyt::{Entity, crud};
//! use std::collections::HashMap;
//!
//! #[derive(serde::Serialize, Entity)]
//! pub struct Note {
//!     pub id: u64,
//!     pub text: String,
//! }
//!
//! #[derive(Default)]
//! pub struct Notes {
//!     rows: HashMap<u64, Note>,
//!     last_id: u64,
//! }
//!
//! #[crud]
//! impl Notes {
//!     #[crud(create(Note))]
//!     pub fn add(&mut self, text: String) -> u64 {
//!         self.last_id += 1;
//!         self.rows.insert(self.last_id, Note { id: self.last_id, text });
//!         self.last_id
//!     }
//!
//!     #[crud(update(Note: text))]
//!     pub fn edit(&mut self, id: u64, text: String) -> Option<()> {
//!         self.rows.get_mut(&id).map(|note| note.text = text)
//!     }
//!
//!     #[crud(read(Note))]
//!     pub fn get(&self, id: u64) -> Option<&Note> {
//!         self.rows.get(&id)
//!     }
//!
//!     #[crud(delete(Note))]
//!     pub fn remove(&mut self, id: u64) -> bool {
//!         self.rows.remove(&id).is_some()
//!     }
//! }
//!
//! // In `tests/data_cycle.rs`, or in a `#[cfg(test)]` module:
//!
//! #[edcyt::fixture]
//! fn empty() -> Notes {
//!     Notes::default()
//! }
//!
//! edcyt::tests!(Note);
//! # fn main() {}
//! ```
//!
//! **The tests create and delete data, so a fixture must make a throw-away store.**
//!
//! # What is checked
//!
//! What was written reads back through every read. What was not written stays, and so do other objects. A list holds
//! exactly the matching rows. Counts, sums and copies follow their sources. A refused call changes nothing, and deleted
//! data stays gone. With a [`reopen`], all of it must survive a restart; an [`invariant`] adds a rule of your own.
//!
//! A failure is shrunk to the fewest calls that still show it. Its message names the change, the attribute and the read,
//! the annotation to add if the behaviour is intended, and the command that repeats it. Every run also writes
//! `target/edcyt/<package>/<test target>/report.html`.
//!
//! # Settings
//!
//! | Variable | Meaning |
//! |---|---|
//! | `EDCYT_LEVEL` | How much is checked: `0R`, `0B`, `1R`, `1RI`, `NR`, `NRI`, or `FULL`, the default. |
//! | `EDCYT_SEED` | Decides every random choice. The same seed gives the same cases. |
//! | `EDCYT_WALKS` | How many random histories each entity gets. |
//! | `EDCYT_TIMEOUT` | Seconds that one call may take. |
//! | `EDCYT_CASE` | Runs one case, such as `note/cycle-1`. |
//! | `EDCYT_LOG=1` | Prints each call. |
//! | `EDCYT_OUT` | The folder of the report. |
//!
//! An `edcyt.toml` beside `Cargo.toml` can hold `level`, `seed`, `walks` and `timeout`. The whole manual is in the
//! `docs` folder of the repository and of this package.

#![deny(missing_docs)]

#[doc(hidden)]
#[path = "private/mod.rs"]
pub mod __private;

/// Declares an entity, whose attributes are the fields of the struct.
///
/// It needs no other trait. The struct may be your own row type, or one in the test file that only names the attributes.
///
/// ```
/// use edcyt::Entity;
///
/// #[derive(Entity)]
/// struct Team {
///     id: u64,
///     #[edcyt(count(Member: active = true))]
///     active_members: u32,
/// }
///
/// #[derive(Entity)]
/// struct Member {
///     id: u64,
///     #[edcyt(references(Team), on_delete = cascade)]
///     team_id: u64,
///     #[edcyt(unique, normalize = |email: String| email.to_lowercase())]
///     email: String,
///     active: bool,
/// }
/// # fn main() {}
/// ```
///
/// | On a field, in `#[edcyt(…)]` | Meaning |
/// |---|---|
/// | `key` | Identifies an object; on several fields, together. By default `id` does. |
/// | `unique`, `unique(a)` | No two living objects (with the same `a`) have the same value. |
/// | `reserved` | Beside `unique` or on a key: the value stays taken after a delete. |
/// | `references(E)` | Holds the key of an `E`, its parent. |
/// | `on_delete = …` | What deleting the parent does: `cascade`, `restrict`, `set_null` or `keep`. |
/// | `same(P)` | The parent belongs to the same `P` as this object. |
/// | `count(E)`, `count(E: a = x)` | The number of `E` objects that refer to this one and match. |
/// | `sum(E: b)`, `sum(E: b, a = x)` | The sum of their `b`. |
/// | `copy(E: a)` | Always equals the parent's `a`. |
/// | `embeds(E)` | Holds the related `E` object or objects. |
/// | `values = expr` | The only values to generate, such as `1..=5`. |
/// | `normalize = expr` | A function that is applied to both sides of a comparison. |
/// | `unordered` | The order of the sequence does not matter. |
/// | `unchecked` | Never compared, and masked in messages. |
///
/// Where two references join the same entities, `E[field]` picks one. `#[edcyt(singleton)]` on the struct declares one
/// object without a key that exists from the start; `#[edcyt(singleton(open = false))]` also states its starting values.
pub use edcyt_macros::Entity;

/// Says what a function does to which entity. The function stays as it is written.
///
/// It goes on a free function, or on a method in an `impl` block that has a bare `#[crud]`. The function may be private
/// or `async`.
///
/// ```
/// # use edcyt::{Entity, crud};
/// # #[derive(serde::Serialize, Entity)]
/// # struct Account { id: u64, balance: u64, frozen: bool }
/// # struct Bank;
/// # struct Error;
/// #[crud]
/// impl Bank {
///     #[crud(create(Account: balance = 0, frozen = false))]
///     fn open(&mut self) -> u64 {
///         // …
/// #       1
///     }
///
///     #[crud(update(Account: balance = old.balance + u64::from(amount)), when(Account: frozen = false))]
///     fn deposit(&mut self, id: u64, amount: u32) -> Result<(), Error> {
///         // …
/// #       Ok(())
///     }
///
///     #[crud(read(Account), only(Account: frozen = true), args(limit = 1000))]
///     fn frozen_accounts(&self, limit: usize) -> Vec<Account> {
///         // …
/// #       Vec::new()
///     }
/// }
/// # fn main() {}
/// ```
///
/// | Clause | Meaning |
/// |---|---|
/// | `create(E)` | Makes an object. Attributes take the inputs of their names. |
/// | `update(E: a, b)` | Writes these attributes and no others. |
/// | `patch(E: a, b)` | The same, but `None` leaves an attribute alone and `Some(None)` clears it. |
/// | `delete(E)` | Afterwards no read shows the object. |
/// | `read(E)`, `read(E: a, b)` | The result shows all attributes, or these. |
/// | `count(E)` | The result is the number of matching objects. |
/// | `influences(E: a = expr)` | The change also writes to the related `E` objects. |
/// | `when(E: a = x \| y)` | In any other state the call must change nothing. |
/// | `assume(E: a = x \| y)` | It is never called in any other state. |
/// | `may_refuse` | A rule that no guard states may refuse an ordinary call. |
/// | `only(E: a = expr)` | The read shows just the objects that match. |
/// | `search` | The read matches loosely. |
/// | `best` | This is the entity's most trustworthy read. |
/// | `args(p = expr)` | Gives a parameter, or a field of one, this value. A closure gets fixtures. |
/// | `values(p = expr)` | The only values to generate for this input. |
/// | `view = \|out\| expr` | Turns the successful result into what is observed. |
///
/// In a change, `a = expr` says what is written. The expression sees the parameters, and `old.a` is the value before the
/// call. `a = _` lets the function choose.
///
/// # Inputs
///
/// Each parameter, and each field of one, gets the first of these that fits:
///
/// 1. The value from `args`.
/// 2. The [`fixture`] of its type.
/// 3. The key of an existing object, if it is named like one: `id`, `account_id` or `account`.
/// 4. A new value, if it names an attribute that the function writes.
/// 5. The present value, if it names another attribute. In a read, that makes it a filter.
/// 6. `None` if it is optional, or else a generated value. In a read, a generated value is an error.
///
/// Inputs are built through `Deserialize`, and `&str` and its like through their owned forms.
///
/// # Results
///
/// Results are observed through `Serialize`. From a change, `Err`, `None` and `false` are a refusal. From a read, `Err`
/// and `None` mean that the object is absent. A list is compared without regard to its order.
pub use edcyt_macros::crud;

/// Makes a fresh value for every case, which goes to each parameter of that type.
///
/// **It must be a throw-away store of its own:** cases delete data, and tests run at the same time.
///
/// A fixture may be `async`, return a `Result`, and take other fixtures by reference. Fixtures are dropped in reverse
/// order, after a failure too. Rows that a fixture puts in the store must stay as they are.
///
/// ```
/// # struct TempDir;
/// # impl TempDir { fn new() -> std::io::Result<Self> { Ok(Self) } fn path(&self) {} }
/// # struct Store;
/// # impl Store { async fn open(_: ()) -> Self { Self } }
/// #[edcyt::fixture]
/// fn folder() -> std::io::Result<TempDir> {
///     TempDir::new()
/// }
///
/// #[edcyt::fixture]
/// async fn store(folder: &TempDir) -> Store {
///     Store::open(folder.path()).await
/// }
/// # fn main() {}
/// ```
pub use edcyt_macros::fixture;

/// Restarts the application over the same stored data, to find what was written to memory only.
///
/// It takes a [`fixture`] by value and returns its replacement. It may be `async`, return a `Result`, and take other
/// fixtures by reference. The level `FULL` restarts after each function that changes anything.
///
/// ```
/// # struct TempDir;
/// # impl TempDir { fn path(&self) {} }
/// # struct Store;
/// # impl Store { fn open(_: ()) -> Self { Self } }
/// #[edcyt::reopen]
/// fn restart(old: Store, folder: &TempDir) -> Store {
///     drop(old);
///     Store::open(folder.path())
/// }
/// # fn main() {}
/// ```
pub use edcyt_macros::reopen;

/// States a rule of your own, which is checked after every change.
///
/// The function takes [fixtures](fixture) and may be `async`. It fails by returning `false` or `Err`, or by panicking.
///
/// ```
/// # struct Ledger { entries: Vec<i64> }
/// #[edcyt::invariant]
/// fn the_books_balance(ledger: &Ledger) -> bool {
///     ledger.entries.iter().sum::<i64>() == 0
/// }
/// # fn main() {}
/// ```
pub use edcyt_macros::invariant;

/// Defines one `#[test]` for each entity, and `edcyt_matrix`, which checks the annotations themselves.
///
/// It needs the feature `runtime` or `tokio`. Every entity that has a change must be in some list. Attributes before the
/// list go on each of its tests, as in `edcyt::tests!(#[ignore] Customer)`.
///
/// ```
/// # #[derive(edcyt::Entity)]
/// # struct Customer { id: u64 }
/// # mod orders { #[derive(edcyt::Entity)] pub struct OrderLine { id: u64 } }
/// // Defines `edcyt_customer`, `edcyt_order_line` and `edcyt_matrix`.
/// edcyt::tests!(Customer, orders::OrderLine);
/// # fn main() {}
/// ```
pub use edcyt_macros::tests;
