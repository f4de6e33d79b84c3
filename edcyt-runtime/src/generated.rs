//! Every name that generated code uses. `edcyt` re-exports them from its hidden module.

pub use inventory::submit;

pub use crate::__edcyt_observe as observe;
pub use crate::harness::{Target, test_entity, test_matrix};
pub use crate::matrix::OnDelete;
pub use crate::registry::declared::{
    Answer, Call, Can, Clause, Duty, EntityDeclaration, Expression, Function, FunctionEntry, Origin, Parameter,
    Registration, Seen, Type, Values, Verb, http_body, normalized, serialized, values,
};
pub use crate::value::{Observer, Value};

/// Stands in where what `#[serde(with)]` names has no `serialize`, as it need not if the entity is not `Serialize`.
pub mod no_serializer {
    use serde::ser::{Error, Serializer};

    /// A module's own function shadows this one.
    pub fn serialize<T, S: Serializer>(_: &T, _: S) -> Result<S::Ok, S::Error> {
        Err(Error::custom("it has no `serialize`"))
    }

    /// A type's own function comes before this one.
    pub trait Absent {
        fn serialize<T, S: Serializer>(value: &T, serializer: S) -> Result<S::Ok, S::Error> {
            serialize(value, serializer)
        }
    }

    impl<T: ?Sized> Absent for T {}
}

/// Imported without their names, which might shadow the user's.
pub mod traits {
    pub use crate::registry::declared::Cannot as _;
    pub use crate::registry::declared::traits::{
        ByDebug as _, ByDeref as _, ByFallibleItems as _, ByItems as _, ByNothing as _, BySerialize as _,
    };
}
