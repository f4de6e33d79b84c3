//! Probing a type for its shape, and building it from values.

use std::collections::{BTreeMap, HashSet};
use std::fmt::Debug;
use std::net::IpAddr;

use edcyt_runtime::random::Random;
use edcyt_runtime::value::{self, Format, Leeway, Sampler, Shape, Value};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

fn shape<T: DeserializeOwned + 'static>() -> Shape {
    value::shape_of(value::build_any::<T>, &[])
}

fn edges<T: DeserializeOwned + 'static>() -> Vec<Value> {
    shape::<T>().edges(&|edge| value::build::<T>(edge).is_ok()).into_iter().map(|(edge, _)| edge).collect()
}

#[derive(Debug, Serialize, Deserialize)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
struct Form {
    #[serde(alias = "a_name", alias = "zName")]
    full_name: String,
    #[serde(default)]
    retries: u8,
    note: Option<Option<String>>,
}

#[derive(Debug, Serialize, Deserialize)]
enum Expression {
    Zero,
    Negate(Box<Expression>),
    Add(Box<Expression>, Box<Expression>),
    Call { arguments: Vec<Expression> },
}

#[derive(Debug, Serialize, Deserialize)]
#[serde(tag = "type")]
enum Event {
    Started,
    Moved { to: IpAddr, speed: f64 },
}

#[derive(Debug, Serialize, Deserialize)]
struct Endless(Option<Box<Endless>>);

#[derive(Debug, Deserialize)]
#[serde(try_from = "String")]
struct Sku;

impl TryFrom<String> for Sku {
    type Error = &'static str;

    fn try_from(text: String) -> Result<Self, Self::Error> {
        assert!(!text.contains('@'), "a careless parser");
        text.starts_with("SKU-").then_some(Self).ok_or("not a SKU")
    }
}

#[derive(Debug, Deserialize)]
#[expect(dead_code, reason = "it is only ever probed")]
struct Order {
    note: String,
    lines: (u8, Sku),
}

#[test]
fn a_struct_has_its_fields_with_their_aliases_and_defaults() {
    let Shape::Struct("Form", fields) = shape::<Form>() else { panic!("{:?}", shape::<Form>()) };
    let found: Vec<_> =
        fields.iter().map(|one| (one.name(), one.names.len(), one.required, one.shape.option_layers())).collect();
    assert_eq!(found, [("fullName", 3, true, 0), ("retries", 1, false, 0), ("note", 1, false, 2)]);
}

#[test]
fn text_of_a_known_form_is_recognised_by_what_it_accepts() {
    assert_eq!(shape::<IpAddr>(), Shape::Formatted(Format::Ipv4));
    assert_eq!(shape::<String>(), Shape::Formatted(Format::Plain));
}

#[test]
fn a_part_that_accepts_nothing_is_named_by_its_path() {
    assert_eq!(shape::<Order>().obstacle(), Some(vec!["lines".to_owned(), "1".to_owned()]));
}

#[test]
fn a_type_that_contains_itself_comes_to_an_end() {
    assert!(shape::<Expression>().sample(&mut Sampler::fixed()).is_some());
    assert_eq!(shape::<Endless>().sample(&mut Sampler::fixed()), Some(Value::Null));
}

#[test]
fn awkward_numbers_are_bounded_by_the_type() {
    let numbers = |numbers: &[i128]| Vec::from_iter(numbers.iter().copied().map(Value::Int));
    assert_eq!(edges::<u8>(), numbers(&[0]));
    assert_eq!(edges::<u32>(), numbers(&[0, (1 << 24) + 1, (1 << 31) + 5]));
    assert_eq!(edges::<i64>(), numbers(&[0, -7, (1 << 31) + 5, (1 << 53) + 1]));
}

fn survives<T: Serialize + DeserializeOwned + Debug + 'static>() {
    let shape = shape::<T>();
    let sample = |seed| shape.sample(&mut Sampler { random: Random::new(seed), ..Sampler::fixed() }).unwrap();
    for written in (0..50).map(sample).chain(edges::<T>()) {
        let built: T = value::build(&written).unwrap_or_else(|error| panic!("{written}: {error}"));
        let read = value::observe(&built).unwrap();
        assert!(Leeway::default().agree(&written, &read), "{written} came back as {read}");
    }
}

#[test]
fn every_generated_value_builds_and_reads_back() {
    survives::<Form>();
    survives::<Expression>();
    survives::<Event>();
    survives::<(char, f32, Option<i16>)>();
    survives::<BTreeMap<u32, Vec<String>>>();
    survives::<serde_json::Value>();
}

fn any_value(random: &mut Random, depth: usize) -> Value {
    let words = ["", "?", "fullName", "note", "type", "Moved", "to", "Add", "Zero", "-1", "192.0.2.1", "\u{1F980}"];
    let word = |random: &mut Random| words[random.below(words.len())];
    let (length, kind) = (random.below(3), random.below(if depth == 0 { 6 } else { 11 }));
    let mut inner = || any_value(random, depth.saturating_sub(1));
    match kind {
        0 => Value::Null,
        1 => Value::Skipped,
        2 => Value::Bool(length == 0),
        3 => Value::Int([i128::MIN, i128::MAX, 7][length]),
        4 => Value::Float([f64::NAN, f64::INFINITY, 0.5][length]),
        5 => Value::text(word(random)),
        6 => Value::Seq((0..length).map(|_| inner()).collect()),
        7 => Value::Tuple((0..length).map(|_| inner()).collect()),
        8 => Value::Map((0..length).map(|_| (inner(), inner())).collect()),
        9 => Value::Some(Box::new(inner())),
        _ => Value::record((0..length).map(|_| (word(random).to_owned(), any_value(random, depth - 1))).collect()),
    }
}

#[test]
fn any_value_at_all_is_built_or_refused_and_never_panics() {
    let (mut random, mut outcomes) = (Random::new(1), HashSet::new());
    let loose = Leeway { unordered: true, decimal: true, summed: true, ..Leeway::default() };
    for _ in 0..5000 {
        let (value, other) = (any_value(&mut random, 3), any_value(&mut random, 3));
        outcomes.extend([
            value::build::<Form>(&value).is_ok(),
            value::build::<Expression>(&value).is_ok(),
            value::build::<Event>(&value).is_ok(),
            value::build::<Endless>(&value).is_ok(),
            value::build::<BTreeMap<i8, (char, u128)>>(&value).is_ok(),
            value::build::<serde_json::Value>(&value).is_ok(),
        ]);
        assert_eq!(loose.agree(&value, &other), loose.agree(&other, &value), "{value} and {other}");
        assert_eq!(value.plus(&other).is_some(), other.plus(&value).is_some(), "{value} and {other}");
    }
    assert_eq!(outcomes.len(), 2);
}
