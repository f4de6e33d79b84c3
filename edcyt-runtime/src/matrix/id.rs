//! Positions in a matrix. Each is valid only for the matrix, or the function, that it came from.

/// An entity's position in [`Matrix::entities`](super::Matrix::entities).
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct EntityId(pub usize);

/// An attribute, by its entity and its position there.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct AttributeId {
    pub entity: EntityId,
    pub index: usize,
}

/// A function's position in [`Matrix::functions`](super::Matrix::functions).
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct FunctionId(pub usize);

/// A change's position in [`Matrix::changes`](super::Matrix::changes).
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ChangeId(pub usize);

/// A read's position in [`Matrix::reads`](super::Matrix::reads).
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ReadId(pub usize);

/// A position in [`Change::targets`](super::Change::targets).
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct TargetId(pub usize);

/// A position in [`Change::inputs`](super::Change::inputs).
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct InputId(pub usize);

/// One of a function's expressions, which only a running test can evaluate.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct FormulaId(pub usize);

/// A way to call a function.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Way {
    Change(ChangeId),
    Read(ReadId),
}

impl Way {
    pub fn change(self) -> Option<ChangeId> {
        match self {
            Self::Change(change) => Some(change),
            Self::Read(_) => None,
        }
    }

    pub fn read(self) -> Option<ReadId> {
        match self {
            Self::Change(_) => None,
            Self::Read(read) => Some(read),
        }
    }
}

impl From<ChangeId> for Way {
    fn from(change: ChangeId) -> Self {
        Self::Change(change)
    }
}

impl From<ReadId> for Way {
    fn from(read: ReadId) -> Self {
        Self::Read(read)
    }
}
