//! Types that serde buffers, validates, or nests within themselves.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::net::IpAddr;
use std::num::NonZeroU16;
use std::time::Duration;

use edcyt::{Entity, crud};
use serde::{Deserialize, Serialize};

#[derive(Clone, Serialize, Deserialize)]
#[serde(tag = "kind", rename_all = "snake_case")]
enum Inner {
    Empty,
    Circle { radius: f64 },
    Named { label: String, weight: Option<u32> },
}

#[derive(Clone, Serialize, Deserialize)]
#[serde(tag = "t", content = "c")]
enum Adjacent {
    Nothing,
    Text(String),
    Point { x: i32, y: i32 },
}

#[derive(Clone, Serialize, Deserialize)]
#[serde(untagged)]
enum Untagged {
    Number(i64),
    Words(Vec<String>),
}

#[derive(Clone, Serialize, Deserialize)]
enum Tree {
    Leaf(u8),
    Pair(Box<Tree>, Box<Tree>),
    Many { children: Vec<Tree> },
}

#[derive(Clone, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
struct Chain {
    unique_words: HashSet<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    next: Option<Box<Chain>>,
}

#[derive(Clone, Serialize, Deserialize)]
#[serde(try_from = "u8")]
struct Stars(u8);

impl TryFrom<u8> for Stars {
    type Error = &'static str;

    fn try_from(stars: u8) -> Result<Self, Self::Error> {
        (1..=5).contains(&stars).then_some(Self(stars)).ok_or("not from 1 to 5")
    }
}

#[derive(Clone, Serialize, Deserialize)]
#[serde(try_from = "(i32, i32)")]
struct Span(i32, i32);

impl TryFrom<(i32, i32)> for Span {
    type Error = &'static str;

    fn try_from((from, to): (i32, i32)) -> Result<Self, Self::Error> {
        (from <= to).then_some(Self(from, to)).ok_or("backwards")
    }
}

#[derive(Clone, Serialize, Deserialize)]
struct Audit {
    reviewer: String,
    round: Option<u32>,
}

#[derive(Clone, Serialize, Deserialize, Entity)]
pub struct Sample {
    id: u128,
    inner: Inner,
    adjacent: Adjacent,
    untagged: Untagged,
    tree: Tree,
    chain: Chain,
    stars: Stars,
    span: Span,
    port: NonZeroU16,
    host: IpAddr,
    pause: Duration,
    initial: char,
    digest: [u8; 4],
    scores: HashMap<u32, Vec<bool>>,
    extra: serde_json::Value,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Edit {
    stars: Option<Stars>,
    #[serde(flatten)]
    rest: EditRest,
}

#[derive(Deserialize)]
struct EditRest {
    initial: char,
    inner: Option<Inner>,
}

#[derive(Clone, Serialize, Deserialize, Entity)]
pub struct Review {
    id: u32,
    verdict: String,
    #[serde(flatten)]
    audit: Audit,
}

#[derive(Default)]
struct Lab(BTreeMap<u128, Sample>, BTreeMap<u32, Review>);

#[crud]
impl Lab {
    #[crud(create(Sample), update(Sample))]
    fn put(&mut self, sample: Sample) {
        self.0.insert(sample.id, sample);
    }

    #[crud(patch(Sample: stars, initial, inner))]
    fn edit(&mut self, id: u128, edit: Edit) -> Option<()> {
        let sample = self.0.get_mut(&id)?;
        sample.stars = edit.stars.unwrap_or(sample.stars.clone());
        sample.inner = edit.rest.inner.unwrap_or(sample.inner.clone());
        sample.initial = edit.rest.initial;
        Some(())
    }

    #[crud(read(Sample))]
    fn get(&self, id: u128) -> Option<&Sample> {
        self.0.get(&id)
    }

    #[crud(create(Review), update(Review))]
    fn file(&mut self, review: Review) {
        self.1.insert(review.id, review);
    }

    #[crud(read(Review))]
    fn review(&self, id: u32) -> Option<&Review> {
        self.1.get(&id)
    }
}

#[edcyt::fixture]
fn lab() -> Lab {
    Lab::default()
}
