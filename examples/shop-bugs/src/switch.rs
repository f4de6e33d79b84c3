//! Which fault is on. There is at most one, for the whole process.

use crate::faults::{self, Fault};
use std::io::Write;
use std::sync::{LazyLock, PoisonError, RwLock};

static ACTIVE: LazyLock<RwLock<Option<&Fault>>> = LazyLock::new(|| RwLock::new(from_environment()));

/// Replaces the fault that is on. `None` makes the shop correct.
pub fn switch_on(fault: Option<&'static Fault>) {
    *ACTIVE.write().unwrap_or_else(PoisonError::into_inner) = fault;
}

pub(crate) fn is_on(name: &str) -> bool {
    ACTIVE.read().unwrap_or_else(PoisonError::into_inner).is_some_and(|fault| fault.name == name)
}

fn from_environment() -> Option<&'static Fault> {
    let name = std::env::var("BUG").ok().filter(|name| !name.is_empty())?;
    faults::all().find(|fault| fault.name == name).or_else(|| exit_with_the_list(&name))
}

/// A panic would pass for a failure of the shop, and the test harness would swallow `eprintln!`.
fn exit_with_the_list(name: &str) -> ! {
    let list: String = faults::all().map(|fault| format!("  {:<30}{}\n", fault.name, fault.symptom)).collect();
    let _ = write!(std::io::stderr(), "\nThere is no fault called `{name}`. Set BUG to one of these:\n\n{list}\n");
    std::process::exit(2)
}
