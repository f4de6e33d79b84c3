//! Holds one case's fixtures and calls the application, under watch for panics and for time.

use std::any::Any;
use std::cell::RefCell;
use std::rc::Rc;
use std::time::Instant;

use super::fault::{Activity, Fault, Kind};
use super::monitor::Monitor;
use crate::matrix::{Attribute, ChangeId, Effect, Source, Way};
use crate::panics;
use crate::registry::declared::{Answer, Behaviour, Call, Executor, Function, Halt, Held, Passing};
use crate::registry::{Application, Argument, Formula, Routine, Supplies};
use crate::value::Value;

/// What the user's code gave, unless it failed, panicked or passed the time limit.
type Watched<T> = Result<T, Box<Fault>>;

/// What came of calling a function.
pub(super) struct Reply {
    pub answer: Answer,
    /// The values that `args` gave whole parameters, by position.
    pub given: Vec<(usize, Value)>,
}

pub(super) struct Driver<'a> {
    app: &'a Application,
    pub monitor: &'a Monitor,
    executor: Executor,
    fixtures: Vec<Held>,
}

fn held(value: Box<dyn Any>) -> Held {
    Rc::new(RefCell::new(value))
}

impl<'a> Driver<'a> {
    pub fn new(app: &'a Application, monitor: &'a Monitor, executor: Executor) -> Self {
        Self { app, monitor, executor, fixtures: Vec::new() }
    }

    pub fn make_fixtures(&mut self) -> Watched<()> {
        for fixture in &self.app.support.fixtures {
            let made = self.make(fixture)?;
            self.fixtures.push(held(made));
        }
        Ok(())
    }

    pub fn reopen(&mut self) -> Watched<()> {
        self.monitor.lock().add_restart();
        self.monitor.conclude(self.app, None);
        for (fixture, routine) in &self.app.support.reopens {
            let made = self.make(routine)?;
            let former = self.fixtures[fixture.0].replace(made);
            self.watch(Activity::Drop(routine.function.origin), || drop(former))?;
        }
        Ok(())
    }

    /// In reverse order. One that panics does not keep the others from being dropped.
    pub fn drop_fixtures(&mut self) -> Watched<()> {
        let mut first_fault = Ok(());
        while let Some(fixture) = self.fixtures.pop() {
            let origin = self.app.support.fixtures[self.fixtures.len()].function.origin;
            first_fault = first_fault.and(self.watch(Activity::Drop(origin), || drop(fixture)));
        }
        first_fault
    }

    fn make(&self, routine: &Routine) -> Watched<Box<dyn Any>> {
        let Behaviour::Makes(_, make) = &routine.function.behaviour else { return Ok(Box::new(())) };
        self.run_routine(routine, make)
    }

    pub fn check_invariants(&self) -> Watched<()> {
        for invariant in &self.app.support.invariants {
            let Behaviour::Answers(check) = &invariant.function.behaviour else { continue };
            let holds = |call: &Call| match check(call)?.into_value() {
                Some(Value::Bool(false)) => Err(Halt::Error("false".to_owned())),
                _ => Ok(()),
            };
            self.run_routine(invariant, holds)?;
        }
        Ok(())
    }

    fn run_routine<T>(&self, routine: &Routine, run: impl Fn(&Call) -> Result<T, Halt>) -> Watched<T> {
        let Routine { function, arguments } = routine;
        let activity = Activity::Routine(function.duty, function.origin);
        let failed = |actual: &str| Box::new(Fault::new(Kind::Failed(activity)).actual(actual));
        let done = self.watch(activity, || {
            let call = self.hold(None, function, arguments, &Supplies::default(), |_| true).map_err(Halt::Error)?;
            run(&call)
        })?;
        done.map_err(|halt| match halt {
            Halt::None => failed("None"),
            Halt::Error(error) => failed(&error),
            Halt::TimedOut => timed_out(activity),
        })
    }

    /// Builds the arguments of a call, or says which one cannot be built. A `Deserialize` or a `Clone` can hang too.
    pub fn prepare(&self, way: Way, supplies: &Supplies) -> Result<Call, String> {
        let (function, arguments) = (self.app.function(way), &self.app.binding(way).arguments);
        self.monitor.timed(Activity::Call(way), || self.hold(Some(way), function, arguments, supplies, |_| true))
    }

    fn hold(
        &self,
        way: Option<Way>,
        function: &Function,
        arguments: &[Argument],
        supplies: &Supplies,
        wanted: impl Fn(usize) -> bool,
    ) -> Result<Call, String> {
        let mut call = Call { executor: self.executor, ..Call::default() };
        for (position, (parameter, argument)) in function.parameters.iter().zip(arguments).enumerate() {
            call.held.push(match (argument, parameter.passing, parameter.ty) {
                _ if !wanted(position) => None,
                (Argument::Fixture(fixture), Passing::Moved(Some(clone)), _) => {
                    panics::catch(|| clone(&**self.fixtures[fixture.0].borrow()))?.map(held)
                }
                (Argument::Fixture(fixture) | Argument::Surrendered(fixture), ..) => {
                    Some(Rc::clone(&self.fixtures[fixture.0]))
                }
                (Argument::Built(fill), _, Some(ty)) => {
                    let unbuilt = |error| format!("`{}` cannot be built: {error}", parameter.name());
                    let from_serialized = || ty.built(&fill.render(&self.app.serialized(way?, supplies))).ok();
                    let built = ty.built(&fill.render(supplies)).or_else(|error| from_serialized().ok_or(error));
                    Some(held(built.map_err(unbuilt)?))
                }
                (Argument::Given | Argument::Built(_), ..) => None,
            });
        }
        Ok(call)
    }

    /// `None` if the expression panics or overflows.
    pub fn evaluate(&self, way: Way, formula: &Formula, supplies: &Supplies, olds: Vec<Value>) -> Option<Value> {
        let wanted = |position| formula.expression.parameters.contains(&position);
        self.monitor.timed(Activity::Call(way), || {
            let (function, arguments) = (self.app.function(way), &self.app.binding(way).arguments);
            let call = self.hold(Some(way), function, arguments, supplies, wanted).ok()?;
            formula.expression.value(&Call { olds, ..call })
        })
    }

    /// Calls the function with the arguments that were prepared from these supplies.
    pub fn call(&self, way: Way, call: Call, supplies: &Supplies) -> Watched<Reply> {
        let Behaviour::Answers(function) = &self.app.function(way).behaviour else {
            return Ok(Reply { answer: Err(Halt::None), given: Vec::new() });
        };
        self.monitor.lock().add_call(self.app, way, supplies);
        let activity = Activity::Call(way);
        let reply = self.watch(activity, move || Reply { answer: function(&call), given: call.noted.take() });
        self.monitor.conclude(self.app, reply.as_ref().ok().and_then(|reply| brief(self.app, way, &reply.answer)));
        match reply {
            Ok(Reply { answer: Err(Halt::TimedOut), .. }) => Err(timed_out(activity)),
            reply => reply,
        }
    }

    fn watch<T>(&self, activity: Activity, work: impl FnOnce() -> T) -> Watched<T> {
        let started = Instant::now();
        match self.monitor.announced(self.app, activity, || panics::catch(work)) {
            Err(panic) => Err(Box::new(Fault::new(Kind::Panicked(activity)).actual(panic))),
            Ok(_) if started.elapsed() > self.executor.timeout => Err(timed_out(activity)),
            Ok(done) => Ok(done),
        }
    }
}

/// It passed the time limit, but did come back.
fn timed_out(activity: Activity) -> Box<Fault> {
    Box::new(Fault::new(Kind::TimedOut { activity, abandoned: false }))
}

/// A refusal, or the number that a change answers with. Anything longer may hold unchecked values.
fn brief(app: &Application, way: Way, answer: &Answer) -> Option<String> {
    match (answer, way) {
        (Err(Halt::None), _) => Some("None".to_owned()),
        (Err(Halt::Error(error)), _) => Some(error.clone()),
        (Ok(observed), Way::Change(change)) => match observed.value.as_ref()?.as_ref().ok()? {
            number @ Value::Int(_) => (!may_be_a_secret(app, change, number)).then(|| number.to_string()),
            flag @ Value::Bool(_) => Some(flag.to_string()),
            _ => None,
        },
        _ => None,
    }
}

/// Whether the change chooses an unchecked number, and no key that its answer could be instead.
fn may_be_a_secret(app: &Application, change: ChangeId, number: &Value) -> bool {
    let chooses = |is_meant: fn(&Attribute) -> bool| {
        app.matrix[change].targets.iter().any(|target| {
            let is_chosen =
                |id| target.source(id).map_or(target.effect == Effect::Create, |one| *one == Source::Chosen);
            let mut attributes = app.matrix.attributes(target.entity);
            attributes.any(|(id, attribute)| is_meant(attribute) && is_chosen(id) && app.codec(id).can_be(number))
        })
    };
    chooses(|attribute| attribute.unchecked) && !chooses(|attribute| attribute.key)
}
