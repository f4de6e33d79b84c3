//! Bounds the work of planning one entity. Work is counted and never timed, so a plan is the same on every machine.

use std::cell::Cell;

/// The most states that one search for a repair visits.
pub(super) const MOST_STATES: usize = 4_000;
/// The most combinations of ways to create, or of inputs that set a state, that are tried for one call.
pub(super) const MOST_COMBINATIONS: usize = 256;
/// The most generations of ancestors that are set up for one object.
pub(super) const MOST_ANCESTORS: usize = 40;
/// The most moves that are tried for one entity's plan.
pub(super) const MOST_MOVES: usize = 1_000_000;
/// The most steps in one entity's plan.
pub(super) const MOST_STEPS: usize = 1_000_000;

/// The most kinds of children, or of influenced objects, that one case sets up for an object.
pub(super) const MOST_KINDS: usize = 32;

/// How many moves may lead nowhere while a cycle is planned, and while a family is.
pub(super) const CYCLE_PATIENCE: usize = 30_000;
pub(super) const FAMILY_PATIENCE: usize = 3_000;
/// So many moves each call may try, however much has led nowhere. A shorter dead end costs no patience.
const RATION: usize = 60;
/// Keeps the stack small. A generation of ancestors takes up to four levels.
const DEEPEST: usize = MOST_ANCESTORS * 4;

/// What made the planner give up, so that a failure proves nothing.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Limit {
    Combinations,
    States,
    Ancestors,
    Size,
}

pub(super) struct Effort {
    depth: Cell<usize>,
    spent: Cell<usize>,
    /// What `spent` may reach during the outermost attempt.
    allowance: Cell<usize>,
    patience: Cell<usize>,
    limit: Cell<Option<Limit>>,
}

impl Default for Effort {
    fn default() -> Self {
        let (depth, spent, allowance, limit) = Default::default();
        Self { depth, spent, allowance, patience: Cell::new(CYCLE_PATIENCE), limit }
    }
}

impl Effort {
    /// Does the work, counted as this many moves, unless a limit forbids it.
    pub fn attempt<T>(&self, moves: usize, work: impl FnOnce() -> Option<T>) -> Option<T> {
        let (depth, before) = (self.depth.get(), self.spent.get());
        if depth == 0 {
            self.allowance.set(before + self.patience.get().max(RATION));
        }
        if self.is_exhausted() {
            return self.give_up(Limit::Size);
        } else if depth >= DEEPEST {
            return self.give_up(Limit::Ancestors);
        } else if before >= self.allowance.get() {
            return self.give_up(Limit::States);
        }
        self.spent.set(before + moves);
        self.depth.set(depth + 1);
        let done = work();
        self.depth.set(depth);
        if depth == 0 && done.is_none() {
            let wasted = (self.spent.get() - before).saturating_sub(RATION);
            self.patience.set(self.patience.get().saturating_sub(wasted));
        }
        done
    }

    pub fn give_up<T>(&self, limit: Limit) -> Option<T> {
        self.limit.set(self.limit.get().max(Some(limit)));
        None
    }

    /// The gravest limit that was met since this was last asked.
    pub fn take_limit(&self) -> Option<Limit> {
        self.limit.take()
    }

    /// Starts a stage afresh, so that one's dead ends do not starve the next.
    pub fn renew(&self, patience: usize) {
        self.patience.set(patience);
    }

    pub fn is_exhausted(&self) -> bool {
        self.spent.get() >= MOST_MOVES
    }

    /// Whether every further move of the present attempt would be refused.
    pub fn is_out_of_fuel(&self) -> bool {
        self.spent.get() >= self.allowance.get().min(MOST_MOVES)
    }

    pub fn spent(&self) -> usize {
        self.spent.get()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// How many moves a search that leads nowhere may try.
    fn dead_end(effort: &Effort) -> usize {
        let mut moves = 0;
        effort.attempt(0, || {
            while moves <= MOST_MOVES && effort.attempt(1, || Some(())).is_some() {
                moves += 1;
            }
            assert!(effort.is_out_of_fuel());
            None::<()>
        });
        moves
    }

    #[test]
    fn once_dead_ends_have_used_up_the_patience_each_call_has_a_ration_until_it_is_renewed() {
        let effort = Effort::default();
        assert_eq!([(); 3].map(|()| dead_end(&effort)), [CYCLE_PATIENCE, RATION, RATION]);
        assert_eq!((effort.take_limit(), effort.take_limit()), (Some(Limit::States), None));
        effort.renew(FAMILY_PATIENCE);
        assert_eq!(dead_end(&effort), FAMILY_PATIENCE);
    }

    #[test]
    fn only_what_a_whole_call_wastes_beyond_its_ration_costs_patience() {
        let effort = Effort::default();
        effort.attempt(500, || Some(()));
        effort.attempt(1, || effort.attempt(500, || None).or(Some(())));
        effort.attempt(RATION + 7, || None::<()>);
        assert_eq!((effort.spent(), dead_end(&effort)), (1001 + RATION + 7, CYCLE_PATIENCE - 7));
    }

    #[test]
    fn nothing_is_tried_after_the_most_moves() {
        let effort = Effort::default();
        effort.attempt(MOST_MOVES - 1, || Some(()));
        assert_eq!([(); 2].map(|()| effort.attempt(1, || Some(()))), [Some(()), None]);
        assert_eq!(effort.take_limit(), Some(Limit::Size));
    }

    #[test]
    fn attempts_nest_only_so_deep() {
        fn nested(effort: &Effort, levels: usize) -> Option<()> {
            levels.checked_sub(1).map_or(Some(()), |fewer| effort.attempt(1, || nested(effort, fewer)))
        }
        let effort = Effort::default();
        assert_eq!((nested(&effort, DEEPEST), nested(&effort, DEEPEST + 1)), (Some(()), None));
        assert_eq!(effort.take_limit(), Some(Limit::Ancestors));
    }
}
