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
pub use entity::{AttributeDeclaration, EntityDeclaration, SerializeWith, SkipIf, Values, normalized, values};
pub use executor::Executor;
pub use function::{Behaviour, Duty, Function, Parameter, Passing};
pub use observed::{Observed, Seen, traits};
pub use types::{Can, Cannot, Type};

use crate::matrix::Place;

/// Tells an entity from all others in the program: it is the name of its type.
pub type EntityKey = &'static str;

pub enum Registration {
    Entity(Origin, fn() -> EntityKey, fn(&mut EntityDeclaration)),
    Functions(&'static [FunctionEntry]),
    /// The entities that an `edcyt::tests!` lists.
    Tested(&'static [fn() -> EntityKey]),
}

pub struct FunctionEntry {
    pub origin: Origin,
    pub duty: Duty,
    pub describe: fn(&mut Function),
}

impl FunctionEntry {
    fn described(&self) -> Function {
        let mut function = Function::new(self.origin, self.duty);
        (self.describe)(&mut function);
        function
    }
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
                    let mut entity = EntityDeclaration::new(origin, key());
                    describe(&mut entity);
                    all.entities.push(entity);
                }
                Registration::Functions(entries) => all.functions.extend(entries.iter().map(FunctionEntry::described)),
                Registration::Tested(keys) => all.tested.extend(keys.iter().map(|key| key())),
            }
        }
        all
    }
}
