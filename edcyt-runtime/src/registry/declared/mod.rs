//! What the macros submit: descriptions of entities and functions, and the means to call them.

mod call;
mod clause;
mod entity;
mod executor;
mod function;
mod observed;
mod types;

pub use call::{Answer, Call, Halt, Held, http_body, serialized};
pub use clause::{Clause, Expression, Item, ItemValue, Verb};
pub use entity::{AttributeDeclaration, EntityDeclaration, Values, normalized, values};
pub use executor::Executor;
pub use function::{Behaviour, Duty, Function, Parameter, Passing};
pub use observed::{Observed, Seen, traits};
pub use types::{Can, Cannot, Type};

use crate::matrix::Place;

/// Tells an entity from all others in the program: it is the name of its type.
pub type EntityKey = &'static str;

pub enum Registration {
    Entity(Origin, fn() -> EntityKey, fn(&mut EntityDeclaration)),
    Function(Origin, Duty, fn(&mut Function)),
    /// An entity that `edcyt::tests!` lists.
    Tested(fn() -> EntityKey),
}

inventory::collect!(Registration);

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Origin {
    pub name: &'static str,
    pub module: &'static str,
    pub file: &'static str,
    pub line: u32,
}

impl Origin {
    pub fn place(&self) -> Place {
        Place { file: self.file.to_owned(), line: self.line }
    }
}

/// Everything that a program declares.
#[derive(Default)]
pub struct Declarations {
    pub entities: Vec<EntityDeclaration>,
    pub functions: Vec<Function>,
    pub tested: Vec<EntityKey>,
}

impl Declarations {
    /// Those of every crate that is linked into this program.
    pub fn submitted() -> Self {
        let mut all = Self::default();
        for registration in inventory::iter::<Registration> {
            match *registration {
                Registration::Entity(origin, key, describe) => {
                    all.entities.push(EntityDeclaration::new(origin, key()));
                    all.entities.last_mut().into_iter().for_each(describe);
                }
                Registration::Function(origin, duty, describe) => {
                    all.functions.push(Function::new(origin, duty));
                    all.functions.last_mut().into_iter().for_each(describe);
                }
                Registration::Tested(key) => all.tested.push(key()),
            }
        }
        all
    }
}
