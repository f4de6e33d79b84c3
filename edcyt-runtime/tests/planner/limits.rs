//! Large matrices are planned, and past a limit the planner says which.

use edcyt_runtime::matrix::Check;
use edcyt_runtime::plan::{Level, Plan, Step};

use crate::{entity, matrix, plan_at};

fn repeated(count: usize, line: impl Fn(usize) -> String) -> String {
    (0..count).map(line).collect()
}

fn plan(text: &str, name: &str, level: Level) -> Plan {
    let matrix = matrix(text);
    plan_at(&matrix, entity(&matrix, name), level)
}

fn assert_stops_at(plan: &Plan, limit: &str) {
    assert!(!plan.problems.is_empty());
    for problem in &plan.problems {
        assert!(problem.check == Check::PlanLimit && problem.message.contains(limit), "{problem}");
    }
}

/// An entity with this many flags, which start as `false`.
fn flags(count: usize) -> String {
    let (names, unset) = (repeated(count, |n| format!("'f{n}',")), repeated(count, |n| format!(",sets.f{n} = false")));
    format!("entity.E.attributes = [{names}]\n[function]\nshow.E.read = true\nmake.E = {{ create = true{unset} }}\n")
}

fn all_set(count: usize) -> String {
    repeated(count, |n| format!("finish.E.when.f{n} = true\n")) + "finish.E.delete = true\n"
}

/// Each call flips two of 21 flags, so from none set they can never all be. Only a search of every state could tell.
fn flips() -> String {
    let flip = |n: usize| format!("maps.f{n} = [[false, true], [true, false]]");
    repeated(20, |n| format!("flip{n}.E = {{ update = ['f{n}', 'f{}'], {}, {} }}\n", n + 1, flip(n), flip(n + 1)))
}

fn ancestors(count: usize) -> String {
    let parent = |n: usize| {
        n.checked_sub(1).map_or(String::new(), |parent| {
            format!("entity.E{n}.attribute.parent = {{ references = 'E{parent}', on_delete = 'cascade' }}\n")
        })
    };
    repeated(count + 1, |n| {
        let functions = format!("function.make{n}.E{n}.create = true\nfunction.drop{n}.E{n}.delete = true\n");
        format!("entity.E{n}.attributes = ['id', 'parent']\n{}{functions}", parent(n))
    })
}

#[test]
fn a_checklist_of_twenty_independent_flags_is_one_case() {
    let ticks = repeated(20, |n| format!("tick{n}.E = {{ update = ['f{n}'], when.f{n} = false, sets.f{n} = true }}\n"));
    let plan = plan(&(flags(20) + &ticks + &all_set(20)), "E", Level::BestRead);
    assert_eq!((plan.problems, plan.cases.len(), plan.cases[0].steps.len()), (vec![], 1, 2 * 22));
}

#[test]
fn twelve_flags_that_only_the_create_sets_can_all_be_had_at_once() {
    let inputs = repeated(12, |n| format!("choose.E.input.f{n}.options = [false, true]\n"));
    let plan = plan(&(flags(12) + "choose.E.create = true\n" + &inputs + &all_set(12)), "E", Level::BestRead);
    assert_eq!((plan.problems, plan.cases.len()), (vec![], 2));
}

#[test]
fn a_chain_of_three_hundred_states_is_one_case() {
    let steps = repeated(300, |n| format!("s{n}.E = {{ update = true, when.at = {n}, sets.at = {} }}\n", n + 1));
    let text = format!("entity.E.attributes = ['at']\n[function]\nmake.E = {{ create = true, sets.at = 0 }}\n{steps}");
    let plan = plan(&text, "E", Level::BestRead);
    assert_eq!((plan.problems, plan.cases.len(), plan.cases[0].steps.len()), (vec![], 1, 301));
}

#[test]
fn a_delete_is_checked_on_each_of_forty_kinds_of_children() {
    let child = |n| {
        let reference = "attribute.owner = { references = 'Owner', on_delete = 'cascade' }";
        let functions = format!("function.add{n}.C{n}.create = true\nfunction.get{n}.C{n}.read = true\n");
        format!("entity.C{n} = {{ attributes = ['id', 'owner'], {reference} }}\n{functions}")
    };
    let owner =
        "entity.Owner.attributes = ['id']\nfunction.add.Owner.create = true\nfunction.drop.Owner.delete = true\n";
    let plan = plan(&(repeated(40, child) + owner), "Owner", Level::AllReadsInfluenced);
    let reads = plan.cases.iter().flat_map(|case| &case.steps).filter(|step| matches!(step, Step::Read(_)));
    assert_eq!(reads.count(), 40);
}

#[test]
fn a_search_through_too_many_states_names_that_limit() {
    assert_stops_at(&plan(&(flags(21) + &flips() + &all_set(21)), "E", Level::BestRead), "lifecycle states");
}

#[test]
fn forty_generations_of_ancestors_are_set_up_on_a_small_stack_and_more_name_that_limit() {
    let work = || {
        assert_eq!(plan(&ancestors(40), "E40", Level::BestRead).problems, []);
        assert_stops_at(&plan(&ancestors(60), "E41", Level::Full), "depth of ancestors");
    };
    std::thread::Builder::new().stack_size(1 << 20).spawn(work).unwrap().join().unwrap();
}

#[test]
fn a_plan_that_is_too_large_names_that_limit_and_has_no_cases() {
    let functions = repeated(1100, |n| format!("set{n}.E.update = true\nget{n}.E.read = true\n"));
    let plan = plan(&(flags(1) + &functions), "E", Level::Full);
    assert_stops_at(&plan, "plan size");
    assert_eq!(plan.cases, []);
}

#[test]
fn the_dead_ends_of_one_function_cost_no_other_its_case() {
    let preset = format!("preset.E = {{ create = true{} }}\n", repeated(21, |n| format!(",sets.f{n} = true")));
    // `finish` is out of reach from `make`, which only a long search shows. `halve` is five repairs away from it.
    let halve = repeated(21, |n| format!("halve.E.when.f{n} = {}\n", n < 10)) + "halve.E.delete = true\n";
    assert_eq!(plan(&(flags(21) + &flips() + &preset + &all_set(21) + &halve), "E", Level::BestRead).problems, []);
}

#[test]
fn too_many_combinations_of_starting_states_name_that_limit() {
    let inputs = repeated(9, |n| format!("make.E.input.f{n}.options = [false, true]\n"));
    let others = repeated(9, |n| format!("other.E.when.f{n} = false\n")) + "other.E.delete = true\n";
    let text = format!(
        "entity.E.attributes = [{}'never']\n[function]\nmake.E.create = true\n",
        repeated(9, |n| format!("'f{n}',"))
    );
    let never = "make.E.sets.never = false\nfinish.E.when.never = true\n";
    assert_stops_at(&plan(&(text + &inputs + &others + &all_set(9) + never), "E", Level::BestRead), "combinations");
}

#[test]
fn a_lifecycle_too_large_for_a_graph_takes_first_what_closes_the_fewest_ways() {
    let ticks = repeated(10, |n| format!("tick{n}.E = {{ update = ['f{n}'], when.f{n} = false, sets.f{n} = true }}\n"));
    // Each rules out those after it, so one case is enough only in the reverse order.
    let functions = "
        a.E = { update = ['f11', 'f12', 'f13'], when.f11 = false, sets = { f11 = true, f12 = true, f13 = true } }
        b.E = { update = ['f12', 'f13'], when.f12 = false, sets = { f12 = true, f13 = true } }
        c.E = { update = ['f13'], when.f13 = false, sets.f13 = true }
        d.E = { update = [], may_refuse = true }";
    let plan = plan(&(flags(14) + &ticks + functions), "E", Level::BestRead);
    assert_eq!((plan.problems, plan.cases.len()), (vec![], 1));
}
