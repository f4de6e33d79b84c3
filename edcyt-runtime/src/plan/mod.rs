//! Turns a matrix into test cases. Pure: the same matrix and options always give the same plan.

mod baseline;
mod case;
mod compass;
mod cycle;
mod effort;
mod families;
mod forecast;
mod level;
mod levels;
mod machine;
mod planner;
mod request;
pub mod review;
mod scope;
mod script;
mod unreached;
mod variants;
mod world;

pub use baseline::Baseline;
pub use case::{Case, ChangeStep, Choice, Family, Moment, ObjectId, ReadStep, Role, Serial, Step, case_prefix};
pub use forecast::{Expected, Sight, forecast};
pub use level::Level;

use crate::matrix::{ChangeId, Check, EntityId, Matrix, Problem};
use crate::random::Random;
use case::named;
use effort::CYCLE_PATIENCE;
use planner::Planner;

/// What to plan.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Options {
    pub level: Level,
    pub seed: u64,
    /// How many random histories `FULL` adds.
    pub walks: usize,
    /// Whether the application can be restarted.
    pub reopens: bool,
}

impl Default for Options {
    fn default() -> Self {
        Self { level: Level::default(), seed: 0, walks: 3, reopens: false }
    }
}

/// The cases of one entity.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Plan {
    pub cases: Vec<Case>,
    /// The families of the level that have no case for this entity.
    pub inapplicable: Vec<Family>,
    /// The entity's functions that no sequence reaches, and the limits that the planner met.
    pub problems: Vec<Problem>,
}

/// Plans one entity's cases. The work depends on that entity and its relatives, not on the size of the matrix.
pub fn plan(matrix: &Matrix, entity: EntityId, options: &Options) -> Plan {
    let planner = Planner::new(matrix);
    let random = Random::new(options.seed).named(&matrix[entity].name);
    let (tours, unreached) = cycle::tours(&planner, entity, options.level.uses_every_read());
    let mut plan = Plan { problems: unreached::explain_all(&planner, entity, unreached), ..Plan::default() };
    planner.effort.renew(CYCLE_PATIENCE);
    let most_for_families = tours.len() + effort::MOST_KINDS;
    let tours = cycle::witnessed(&planner, &tours);
    planner.effort.renew(CYCLE_PATIENCE);
    let scripts: Vec<_> = tours.iter().filter_map(|tour| tour.script(&planner)).collect();
    let mut room = effort::MOST_STEPS;
    let cycles = levels::checked(&scripts, options.level, random.clone(), &mut room);
    plan.cases = named(matrix, entity, Family::Cycle, cycles);
    if options.level == Level::Full {
        let reached = tours.iter().flat_map(cycle::Tour::ways).collect();
        let tours = &tours[..tours.len().min(most_for_families)];
        let subject = families::Subject { planner: &planner, entity, tours, reached, options, random };
        for (family, cases) in families::plan(&subject, &mut room) {
            plan.inapplicable.extend(cases.is_empty().then_some(family));
            plan.cases.extend(named(matrix, entity, family, cases));
        }
    }
    if room == 0 || planner.effort.is_exhausted() || scripts.len() < tours.len() {
        plan.problems.retain(|problem| problem.check != Check::PlanLimit);
        plan.problems.push(unreached::too_large(matrix, entity));
        (plan.cases, plan.inapplicable) = Default::default();
    }
    plan
}

/// The entity's functions that no sequence reaches, as [`plan`] finds them, without the cost of a plan.
pub fn unreached(matrix: &Matrix, entity: EntityId) -> Vec<Problem> {
    let planner = Planner::new(matrix);
    let (_, unreached) = cycle::tours(&planner, entity, true);
    unreached::explain_all(&planner, entity, unreached)
}

/// Further cases for a change that has not succeeded yet, each with another history before it.
pub fn attempts(matrix: &Matrix, entity: EntityId, change: ChangeId) -> Vec<Case> {
    named(matrix, entity, Family::Attempts, families::attempts(&Planner::new(matrix), entity, change))
}
