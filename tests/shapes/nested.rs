//! Sets and addresses deep within an attribute, and attributes that are flattened into their row.

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};

use edcyt::{Entity, crud};
use serde::{Deserialize, Serialize};

/// It has neither `Deserialize` nor `PartialEq`, so only observing it can find its set.
#[derive(Clone, Serialize)]
struct Access {
    readers: BTreeSet<String>,
}

#[derive(Deserialize)]
struct NewAccess {
    readers: Vec<String>,
}

#[derive(Clone, Serialize, Deserialize)]
struct Scopes(BTreeSet<u16>);

#[derive(Clone, Serialize, Deserialize)]
struct Owner {
    emails: Vec<String>,
    website: Option<String>,
}

#[derive(Clone, Serialize, Deserialize)]
#[serde(tag = "kind")]
enum Hook {
    Web { url: String },
    Post { email: String },
}

#[derive(Clone, Serialize, Entity)]
pub struct Folder {
    id: usize,
    access: Access,
    scopes: Scopes,
    groups: HashMap<String, HashSet<u32>>,
    owner: Owner,
    hook: Hook,
}

#[derive(Clone, Serialize, Deserialize)]
struct Stamp {
    author: String,
    revision: u32,
}

#[derive(Clone, Serialize, Deserialize, Entity)]
pub struct Page {
    id: usize,
    #[serde(default, skip_serializing_if = "String::is_empty")]
    title: String,
    #[serde(flatten)]
    stamp: Stamp,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    hidden: bool,
    #[serde(flatten)]
    extra: BTreeMap<String, String>,
}

#[derive(Default)]
struct Drive(Vec<Folder>, Vec<Page>);

#[crud]
impl Drive {
    #[crud(create(Folder))]
    fn share(
        &mut self,
        access: NewAccess,
        scopes: Scopes,
        groups: HashMap<String, HashSet<u32>>,
        owner: Owner,
        hook: Hook,
    ) -> Option<usize> {
        let (is_email, is_url) = (|text: &String| text.contains('@'), |text: &String| text.starts_with("https://"));
        let is_reachable = match &hook {
            Hook::Web { url } => is_url(url),
            Hook::Post { email } => is_email(email),
        };
        let is_valid = is_reachable && owner.emails.iter().all(is_email) && owner.website.iter().all(is_url);
        let (id, access) = (self.0.len(), Access { readers: access.readers.into_iter().collect() });
        is_valid.then(|| self.0.push(Folder { id, access, scopes, groups, owner, hook })).map(|()| id)
    }

    #[crud(read(Folder))]
    fn folder(&self, id: usize) -> Option<&Folder> {
        self.0.get(id)
    }

    /// JSON has forgotten which sequences are sets.
    #[crud(read(Folder: scopes, groups))]
    fn folder_as_json(&self, id: usize) -> Option<serde_json::Value> {
        serde_json::to_value(self.0.get(id)?).ok()
    }

    #[crud(create(Page))]
    fn write(&mut self, title: String, stamp: Stamp, hidden: bool, extra: BTreeMap<String, String>) -> usize {
        self.1.push(Page { id: self.1.len(), title, stamp, hidden, extra });
        self.1.len() - 1
    }

    #[crud(update(Page: title))]
    fn retitle(&mut self, page: Page) -> Option<()> {
        self.1.get_mut(page.id).map(|stored| *stored = page)
    }

    #[crud(update(Page: stamp, hidden, extra))]
    fn revise(&mut self, page: Page) -> Option<()> {
        self.retitle(page)
    }

    #[crud(read(Page))]
    fn page(&self, id: usize) -> Option<&Page> {
        self.1.get(id)
    }
}

#[edcyt::fixture]
fn drive() -> Drive {
    Drive::default()
}
