//! The forms that a result may take.

use std::collections::{BTreeMap, HashMap};
use std::sync::Arc;

use edcyt::{Entity, crud};
use serde::Serialize;
use serde_json::json;

#[derive(Clone, Serialize, Entity)]
pub struct Reading {
    id: i64,
    place: String,
    level: f32,
    remark: Option<String>,
    samples: Vec<i32>,
}

#[derive(Serialize)]
struct Level {
    level: f64,
}

type Found<T> = Result<Option<T>, std::fmt::Error>;

#[derive(Default)]
struct Log(BTreeMap<i64, Reading>, i64);

#[crud]
impl Log {
    /// Answers with the number of rows, which is not the key.
    #[crud(create(Reading))]
    fn record(&mut self, place: String, level: f32, remark: Option<String>, samples: Vec<i32>) -> usize {
        self.1 += 7;
        self.0.insert(self.1, Reading { id: self.1, place, level, remark, samples });
        1
    }

    #[crud(update(Reading))]
    fn correct(&mut self, id: i64, level: f32, remark: Option<String>, samples: Vec<i32>) -> Found<(Reading, u8)> {
        Ok(self.0.get_mut(&id).map(|reading| {
            (reading.level, reading.remark, reading.samples) = (level, remark, samples);
            (reading.clone(), 0)
        }))
    }

    #[crud(delete(Reading))]
    fn erase(&mut self, id: i64) {
        self.0.remove(&id);
    }

    #[crud(read(Reading))]
    fn shared(&self, id: i64) -> Found<Arc<Reading>> {
        Ok(self.0.get(&id).cloned().map(Arc::new))
    }

    #[crud(read(Reading: remark))]
    fn remark(&self, id: i64) -> Option<&str> {
        self.0.get(&id)?.remark.as_deref()
    }

    #[crud(read(Reading: samples))]
    fn samples(&self, id: i64) -> &[i32] {
        self.0.get(&id).map_or(&[], |reading| &reading.samples)
    }

    #[crud(read(Reading: samples))]
    fn all_samples(&self) -> Vec<&[i32]> {
        self.0.values().map(|reading| reading.samples.as_slice()).collect()
    }

    #[crud(read(Reading: remark))]
    fn remarks(&self) -> Vec<Option<String>> {
        self.0.values().map(|reading| reading.remark.clone()).collect()
    }

    #[crud(read(Reading: id, level))]
    fn levels(&self) -> HashMap<i64, Level> {
        self.0.values().map(|reading| (reading.id, Level { level: reading.level.into() })).collect()
    }

    #[crud(read(Reading))]
    fn by_place(&self) -> BTreeMap<&str, Vec<&Reading>> {
        let mut groups: BTreeMap<_, Vec<_>> = BTreeMap::new();
        self.0.values().for_each(|reading| groups.entry(reading.place.as_str()).or_default().push(reading));
        groups
    }

    #[crud(read(Reading: id = 1, place = 0))]
    fn index(&self) -> Vec<(String, i64, bool)> {
        self.0.values().map(|reading| (reading.place.clone(), reading.id, true)).collect()
    }

    #[crud(read(Reading: id, place = data.at), view = |mut page| page["rows"].take())]
    fn page(&self) -> serde_json::Value {
        json!({ "rows": Vec::from_iter(self.0.values().map(|one| json!({ "id": one.id, "data": { "at": one.place } }))) })
    }

    #[crud(read(Reading))]
    fn scan(&self) -> impl Iterator<Item = std::io::Result<&Reading>> {
        self.0.values().map(Ok)
    }

    #[crud(read(Reading))]
    fn several(&self, ids: &[i64]) -> Vec<Option<&Reading>> {
        ids.iter().map(|id| self.0.get(id)).collect()
    }

    #[crud(count(Reading))]
    fn any_at(&self, place: &str) -> bool {
        self.0.values().any(|reading| reading.place == place)
    }
}

#[edcyt::fixture]
fn log() -> Log {
    Log::default()
}
