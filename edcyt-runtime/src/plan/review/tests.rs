use std::collections::BTreeSet;

use super::*;
use crate::matrix::file::tests::parsed;
use crate::random::Random;

const STATES: usize = 5;

fn call(matrix: &Matrix, function: &str) -> Call {
    let ways = matrix.changes().map(|(id, _)| Way::from(id)).chain(matrix.reads().map(|(id, _)| id.into()));
    let meaning = |way| Meaning { way, focus: TargetId(0), numbers: Map::new(), inputs: Vec::new() };
    Call { meanings: ways.filter(|way| matrix.name_of(*way) == function).map(meaning).collect(), role: None }
}

/// The blocked steps, each with the functions of its repair.
fn blocked<'m>(matrix: &'m Matrix, calls: &[Call]) -> Vec<(usize, Option<Vec<&'m str>>)> {
    let names = |steps: Vec<ChangeStep>| steps.iter().map(|step| matrix.name_of(step.change)).collect();
    let findings = review(matrix, calls).findings.into_iter();
    let blocked = findings.filter_map(|(position, finding)| match finding {
        Finding::Blocked { repair, .. } => Some((position, repair.map(names))),
        Finding::Unchecked { .. } => None,
    });
    blocked.collect()
}

/// How many moves lead from one state to another, by plain breadth-first search.
fn distance(moves: &[(usize, usize)], from: usize, to: usize) -> Option<usize> {
    let mut reached = BTreeSet::from([from]);
    (0..STATES).find(|_| {
        let arrived = reached.contains(&to);
        reached = moves.iter().filter(|(from, _)| reached.contains(from)).map(|(_, to)| *to).collect();
        arrived
    })
}

#[test]
fn a_step_is_blocked_exactly_where_its_state_is_wrong_and_its_repair_is_a_shortest_one() {
    let mut repairs = 0;
    for seed in 0..150 {
        let mut random = Random::new(seed);
        let moves: Vec<_> = (0..8).map(|_| (random.below(STATES), random.below(STATES))).collect();
        let mut text =
            "entity.E.attributes = ['s']\nfunction.make.E = { create = true, sets = { s = 0 } }\n".to_owned();
        for (name, (from, to)) in moves.iter().enumerate() {
            text += &format!("function.{name}.E = {{ update = true, when.s = [{from}], sets.s = {to} }}\n");
        }
        let matrix = parsed(&text);
        let (mut calls, mut expected, mut state) = (vec![call(&matrix, "make")], Vec::new(), 0);
        for position in 1..8 {
            let chosen = random.below(moves.len());
            calls.push(call(&matrix, &chosen.to_string()));
            let distance = distance(&moves, state, moves[chosen].0);
            expected.extend((distance != Some(0)).then_some((position, distance)));
            state = if distance.is_some() { moves[chosen].1 } else { state };
        }
        let found: Vec<_> =
            blocked(&matrix, &calls).into_iter().map(|(at, repair)| (at, repair.map(|all| all.len()))).collect();
        assert_eq!(found, expected, "seed {seed}");
        repairs += expected.iter().filter(|(_, distance)| *distance > Some(1)).count();
    }
    assert!(repairs > 50, "only {repairs} repairs took several steps");
}

#[test]
fn an_unstated_value_is_whichever_one_the_later_steps_need_but_only_one() {
    let matrix = parsed(
        "entity.E.attributes = ['kind']
        [function]
        make.E.create = true
        label.E = { update = [], when.kind = ['goods', 'file'] }
        ship.E = { update = [], when.kind = ['goods'] }
        send.E = { update = [], when.kind = ['file'] }",
    );
    let [make, ship, send] = ["make", "ship", "send"].map(|name| call(&matrix, name));
    assert_eq!(blocked(&matrix, &[make.clone(), ship.clone()]), []);
    assert_eq!(blocked(&matrix, &[make.clone(), call(&matrix, "label"), send.clone()]), []);
    assert_eq!(blocked(&matrix, &[make.clone(), send.clone(), ship]), [(2, None)]);

    let mut goods = make;
    goods.meanings[0].inputs.push((InputId(0), Given::Value(Value::text("goods"))));
    assert_eq!(blocked(&matrix, &[goods, send]), [(1, None)]);
}
