//! The planner against its definitions, on random and on hand-written matrices.
//!
//! Nothing here calls into the planner but through `plan`: `model` and `explore` work out afresh what a matrix allows.

mod cycles;
mod explore;
mod families;
mod forecast;
mod generate;
mod levels;
mod lifecycles;
mod limits;
mod model;
mod reads;
mod relations;
mod review;
mod small;
mod soundness;
mod trace;
mod unreachable;

use std::path::Path;

use edcyt_runtime::matrix::{EntityId, Matrix, file};
use edcyt_runtime::plan::{self, Level, Options, Plan};

use generate::Shape;

fn matrix(text: &str) -> Matrix {
    file::read(text, Path::new("matrix.toml")).unwrap_or_else(|error| panic!("{error}\n{text}"))
}

fn entity(matrix: &Matrix, name: &str) -> EntityId {
    matrix.entities().find(|(_, entity)| entity.name == name).expect(name).0
}

fn plan_at(matrix: &Matrix, entity: EntityId, level: Level) -> Plan {
    plan::plan(matrix, entity, &Options { level, reopens: true, ..Options::default() })
}

/// Checks a property of each entity of `count` random matrices, and shows the smallest matrix that breaks it.
///
/// `PLANNER_ROUNDS=20` tries twenty times as many.
fn for_all(shape: Shape, count: u64, property: impl Fn(&Matrix, EntityId) -> Result<(), String>) {
    let rounds = std::env::var("PLANNER_ROUNDS").map_or(1, |rounds| rounds.parse().expect("a number of rounds"));
    let mut failures = Vec::new();
    for seed in 0..count * rounds {
        let text = generate::matrix(shape, seed);
        let matrix = matrix(&text);
        let check = |(id, _)| property(&matrix, id).err().map(|why| format!("{}: {why}", matrix[id].name));
        failures.extend(matrix.entities().find_map(check).map(|why| (text.len(), seed, text.clone(), why)));
    }
    if let Some((_, seed, text, why)) = failures.iter().min() {
        panic!("{} of {} matrices fail, such as number {seed}:\n{text}\n{why}", failures.len(), count * rounds);
    }
}

/// Returns the message as an error unless the condition holds.
macro_rules! ensure {
    ($condition:expr, $($message:tt)*) => {
        let holds: bool = $condition;
        if !holds {
            return Err(format!($($message)*));
        }
    };
}
use ensure;
