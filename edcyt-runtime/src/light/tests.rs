//! Each stand-in does what the standard library does, on random input.

use std::collections::{BTreeMap, BTreeSet};

use fastrand::Rng;

use super::{Map, Set, Sort};

fn numbers(random: &mut Rng) -> Vec<u8> {
    (0..random.usize(..12)).map(|_| random.u8(..10)).collect()
}

#[test]
fn the_sorts_are_stable() {
    let mut random = Rng::with_seed(1);
    for length in 0..60 {
        let mut standard: Vec<_> = (0..length).map(|position| (random.u8(..8), position)).collect();
        let (mut plain, mut cached) = (standard.clone(), standard.clone());
        plain.order_by_key(|(key, _)| *key);
        cached.order_by_cached_key(|(key, _)| *key);
        standard.sort_by_key(|(key, _)| *key);
        assert_eq!((&plain, &cached), (&standard, &standard));
    }
}

#[test]
fn a_set_changes_as_a_tree_does() {
    let mut random = Rng::with_seed(2);
    let (mut ours, mut tree) = (Set::new(), BTreeSet::new());
    for _ in 0..2000 {
        let item = random.u8(..20);
        match random.u8(..3) {
            0 => assert_eq!(ours.insert(item), tree.insert(item)),
            1 => assert_eq!(ours.remove(&item), tree.remove(&item)),
            _ => assert_eq!(ours.contains(&item), tree.contains(&item)),
        }
        assert!(ours.iter().eq(&tree));
    }
}

#[test]
fn two_sets_relate_as_two_trees_do() {
    let mut random = Rng::with_seed(3);
    for _ in 0..500 {
        let (left, right) = (numbers(&mut random), numbers(&mut random));
        let (one, other) = (Set::from_iter(left.clone()), Set::from(right.clone()));
        let (one_tree, other_tree) = (BTreeSet::from_iter(left), BTreeSet::from_iter(right));
        assert!((&one - &other).iter().eq(&(&one_tree - &other_tree)));
        assert_eq!(one.is_subset(&other), one_tree.is_subset(&other_tree));
        assert_eq!(one.cmp(&other), one_tree.cmp(&other_tree));
        let range = random.u8(..11)..random.u8(..11);
        assert!(one.within(range.clone()).iter().eq(one_tree.iter().filter(|item| range.contains(item))));
    }
}

#[test]
fn a_set_that_is_read_is_put_in_order() {
    let set: Set<u8> = serde_json::from_str("[3, 1, 3, 2]").unwrap();
    assert_eq!(serde_json::to_string(&set).unwrap(), "[1,2,3]");
}

#[test]
fn a_map_changes_as_a_tree_does() {
    let mut random = Rng::with_seed(4);
    let (mut ours, mut tree) = (Map::new(), BTreeMap::new());
    for value in 0..2000 {
        let key = random.u8(..20);
        match random.u8(..5) {
            0 => assert_eq!(ours.insert(key, value), tree.insert(key, value)),
            1 => assert_eq!(ours.remove(&key), tree.remove(&key)),
            2 => assert_eq!(ours.ensure_with(key, || value), tree.entry(key).or_insert(value)),
            3 => assert_eq!(ours.get_mut(&key), tree.get_mut(&key)),
            _ => assert_eq!(ours.get(&key), tree.get(&key)),
        }
        assert!(ours.iter().eq(&tree));
    }
}
