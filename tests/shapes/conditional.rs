//! Clauses under `cfg_attr`, a store behind a trait object, and results that look like something else.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, MutexGuard};

use edcyt::{Entity, crud};
use edcyt_runtime::registry::Application;
use edcyt_runtime::registry::declared::Declarations;
use serde::Serialize;

#[derive(Clone, Serialize, Entity)]
pub struct Memo {
    #[edcyt(key)]
    topic: String,
    text: String,
}

type Memos = BTreeMap<String, Memo>;
type Fallible<T> = Result<T, String>;
type MaybeText = Option<String>;

trait Drawer {
    fn memos(&self) -> MutexGuard<'_, Memos>;
}

impl Drawer for Mutex<Memos> {
    fn memos(&self) -> MutexGuard<'_, Memos> {
        self.lock().unwrap()
    }
}

struct Desk;

#[crud]
impl Desk {
    /// Answers with what it replaced, so `None` is no refusal.
    #[crud(create(Memo), update(Memo), view = |_: Option<Memo>| ())]
    fn insert(drawer: &dyn Drawer, topic: String, text: String) -> Result<Option<Memo>, String> {
        Ok(drawer.memos().insert(topic.clone(), Memo { topic, text }))
    }

    #[crud(create(Memo), update(Memo), view = |_: Option<_>| ())]
    fn put(drawer: &dyn Drawer, topic: String, text: String) -> Fallible<Option<Memo>> {
        Self::insert(drawer, topic, text)
    }

    /// The `Option` that this view takes is the value, and not the layer around it.
    #[crud(read(Memo: text), view = |text: Option<String>| text)]
    fn text(drawer: &dyn Drawer, topic: &str) -> Result<Option<MaybeText>, String> {
        Ok(drawer.memos().get(topic).map(|memo| Some(memo.text.clone())))
    }

    #[cfg_attr(test, crud(read(Memo)))]
    #[cfg_attr(not(test), crud(delete(Memo)))]
    fn either_or(drawer: &dyn Drawer, topic: &str) -> Option<Memo> {
        drawer.memos().get(topic).cloned()
    }

    #[crud(read(Memo))]
    #[cfg_attr(not(test), crud(misspelt))]
    fn plain_beside_inactive(drawer: &dyn Drawer) -> Vec<Memo> {
        drawer.memos().values().cloned().collect()
    }

    #[cfg_attr(true, must_use, cfg_attr(test, crud(delete(Memo))))]
    fn nested(drawer: &dyn Drawer, topic: &str) -> bool {
        drawer.memos().remove(topic).is_some()
    }

    #[cfg_attr(not(test), crud(delete(Memo)))]
    #[expect(dead_code, reason = "its only annotation is off")]
    fn inactive(_: &dyn Drawer) {}
}

#[edcyt::fixture]
fn drawer() -> Arc<dyn Drawer> {
    Arc::new(Mutex::new(Memos::new()))
}

#[test]
fn a_method_is_in_the_matrix_if_any_of_its_annotations_is_on() {
    let app = Application::assemble(Declarations::submitted());
    let matrix = edcyt_runtime::matrix::file::write(&app.matrix);
    let is_there = |method| matrix.contains(&format!("Desk::{method}"));
    assert_eq!(["either_or", "plain_beside_inactive", "nested", "inactive"].map(is_there), [true, true, true, false]);
}
