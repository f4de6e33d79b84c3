//! No case asks for what a correct application would not do.

use edcyt_runtime::matrix::{GuardKind, Matrix};
use edcyt_runtime::plan::{self, Case, Level, Options, Role};

use crate::generate::Shape;
use crate::model::Objection;
use crate::trace::{events, spell};
use crate::{ensure, for_all, plan_at};

pub fn sound(matrix: &Matrix, case: &Case) -> Result<(), String> {
    for event in events(matrix, case) {
        let (serial, objections) = (event.step.serial.0, &event.objections);
        let is_sound = if event.step.role == Role::Refusal {
            let forbidden = [Objection::Guard(GuardKind::Assume), Objection::Unspecified, Objection::Miscast];
            objections.iter().any(|one| *one != Objection::Undecided)
                && !objections.iter().any(|one| forbidden.contains(one))
        } else {
            objections.is_empty()
        };
        ensure!(is_sound, "step {serial} meets {objections:?}{}", spell(matrix, case));
        for read in &event.reads {
            let allowed = event.after.rows.contains_key(&read.object) && event.after.may_read(read.read, read.object);
            ensure!(allowed, "`{}` is forbidden after step {serial}{}", matrix.name_of(read.read), spell(matrix, case));
        }
    }
    Ok(())
}

#[test]
fn no_step_of_the_six_levels_breaks_a_guard() {
    for_all(Shape::Application, 30, |matrix, entity| {
        Level::ALL[..6].iter().flat_map(|level| plan_at(matrix, entity, *level).cases).try_for_each(|case| {
            ensure!(events(matrix, &case).iter().all(|event| event.step.role != Role::Refusal), "only FULL refuses");
            sound(matrix, &case)
        })
    });
}

#[test]
fn at_full_every_refusal_has_a_reason_and_no_other_step_has_one() {
    for_all(Shape::Application, 30, |matrix, entity| {
        plan_at(matrix, entity, Level::Full).cases.iter().try_for_each(|case| sound(matrix, case))
    });
}

#[test]
fn a_repeat_or_a_refusal_is_followed_by_every_look_up_of_what_it_writes() {
    for_all(Shape::Application, 8, |matrix, entity| {
        for case in &plan_at(matrix, entity, Level::Full).cases {
            for event in
                events(matrix, case).iter().filter(|event| event.step.repeat || event.step.role == Role::Refusal)
            {
                let target = &matrix[event.step.change].targets[0];
                let wanted = matrix.reads_of(target.entity).iter().filter(|read| {
                    let is_telling =
                        matrix[**read].marked_best || target.written().any(|one| matrix[**read].looks_up(one));
                    is_telling && event.after.may_read(**read, event.object())
                });
                // What a refused create would have made has no values to look up.
                let missing = wanted.filter(|read| {
                    event.reads.iter().all(|one| one.read != **read) && event.after.lives(event.object())
                });
                let missing: Vec<_> =
                    missing.filter(|read| !matrix[**read].marked_best || matrix.is_by_key(**read)).collect();
                ensure!(missing.is_empty(), "{missing:?} after {:?}{}", event.step.serial, spell(matrix, case));
            }
        }
        Ok(())
    });
}

#[test]
fn further_attempts_at_a_change_break_no_guard() {
    for_all(Shape::Application, 8, |matrix, entity| {
        let mut cases =
            matrix.changes_of(entity).iter().flat_map(|(change, _)| plan::attempts(matrix, entity, *change));
        cases.try_for_each(|case| sound(matrix, &case))
    });
}

#[test]
fn the_same_matrix_and_seed_give_the_same_plan() {
    for_all(Shape::Application, 6, |matrix, entity| {
        let copy = crate::matrix(&edcyt_runtime::matrix::file::write(matrix));
        for level in Level::ALL {
            let options = Options { level, seed: 7, ..Options::default() };
            let (first, second) = (plan::plan(matrix, entity, &options), plan::plan(&copy, entity, &options));
            ensure!(first.cases == second.cases, "two plans differ at {level}");
        }
        Ok(())
    });
}
