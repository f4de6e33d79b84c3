//! What a printed case tells a person to expect is what a correct application shows.

use edcyt_runtime::matrix::{AttributeId, Matrix};
use edcyt_runtime::plan::{self, Case, Choice, Expected, Level, ReadStep, Role, Sight, Step};

use crate::generate::Shape;
use crate::model::{Held, Model};
use crate::trace::spell;
use crate::{ensure, entity, for_all, matrix, plan_at};

/// `worlds` has the model after each step of the case, up to the read.
fn is_true(sight: &Sight, step: &ReadStep, case: &Case, worlds: &[Model<'_>]) -> bool {
    let (now, object) = (&worlds[worlds.len() - 1], step.object);
    let read = &now.matrix[step.read];
    let is_filtered_out = read.only.iter().any(|only| now.holds(object, only) == Some(false));
    let was_entered = |position: usize, attribute: AttributeId| {
        let Step::Change(step) = &case.steps[position] else { return false };
        let mut inputs = now.matrix[step.change].targets.iter().filter_map(|target| target.input(attribute));
        step.role != Role::Refusal && inputs.all(|input| step.choices[input.0] != Choice::Omit)
    };
    let agrees = |(attribute, expected): &(AttributeId, Expected)| match (expected, now.value(object, *attribute)) {
        (Expected::Value(value), Held::Constant(held)) => *value == held,
        (Expected::KeyOf(parent), Held::Key(held)) => *parent == held,
        (Expected::AsOf(position), held @ (Held::Generated(..) | Held::Unknown)) => {
            was_entered(*position, *attribute) && worlds[*position].value(object, *attribute) == held
        }
        (Expected::Unknown, Held::Unknown) => true,
        _ => false,
    };
    match sight {
        Sight::Gone => !now.lives(object),
        Sight::FilteredOut => now.lives(object) && is_filtered_out,
        Sight::Influenced(_) => false,
        Sight::Shown { attributes, .. } => {
            let is_whole = attributes.iter().map(|(attribute, _)| attribute).eq(&read.shows);
            now.lives(object) && !is_filtered_out && is_whole && attributes.iter().all(agrees)
        }
    }
}

fn foretold(matrix: &Matrix, case: &Case) -> Result<(), String> {
    let (sights, mut worlds) = (plan::forecast(matrix, case), Vec::<Model<'_>>::new());
    for (position, step) in case.steps.iter().enumerate() {
        let before = worlds.last().cloned().unwrap_or_else(|| Model::new(matrix));
        worlds.push(if let Step::Change(step) = step { before.after(step) } else { before });
        // A former value is known to the planner only as some other value.
        if matches!(step, Step::Change(step) if step.choices.iter().any(|one| matches!(one, Choice::FormerlyHeldBy(_))))
        {
            break;
        }
        if let Step::Read(step) = step {
            let sight = &sights[&position];
            ensure!(is_true(sight, step, case, &worlds), "{sight:?} at {position}{}", spell(matrix, case));
        }
    }
    Ok(())
}

#[test]
fn every_read_is_foretold_as_the_model_shows_it() {
    for_all(Shape::Application, 8, |matrix, entity| {
        plan_at(matrix, entity, Level::Full).cases.iter().try_for_each(|case| foretold(matrix, case))
    });
    let shop = matrix(
        &(include_str!("shop.toml").to_owned() + "unpaid.Order = { read = true, by = [], only.status = 'open' }"),
    );
    for case in ["Category", "Order"].iter().flat_map(|name| plan_at(&shop, entity(&shop, name), Level::Full).cases) {
        foretold(&shop, &case).unwrap();
    }
}

#[test]
fn an_unchecked_attribute_is_not_foretold_and_a_vague_influence_only_as_such() {
    let matrix = matrix(
        "entity.E = { attributes = ['secret'], attribute.secret.unchecked = true }
         entity.Log = { singleton = true, attributes = ['lines'] }
         [function]
         make = { E.create = true, Log.influenced_by = 'E' }
         get.E.read = true
         log.Log.read = true",
    );
    let case = &plan_at(&matrix, entity(&matrix, "E"), Level::AllReadsInfluenced).cases[0];
    let shown = Sight::Shown { attributes: Vec::new(), if_matching: false };
    assert_eq!(plan::forecast(&matrix, case), [(1, shown), (2, Sight::Influenced(0))].into());
}
