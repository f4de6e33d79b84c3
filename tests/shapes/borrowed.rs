//! Inputs that borrow or convert, and whole objects that are passed back in.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use edcyt::{Entity, crud};
use serde::{Deserialize, Serialize};

#[derive(Clone, Default, Serialize, Entity)]
pub struct Post {
    id: i64,
    title: String,
    summary: Option<String>,
    tags: Vec<String>,
    cover: PathBuf,
    r#type: String,
    author: String,
    #[serde(skip)]
    #[edcyt(unchecked)]
    password: String,
}

#[derive(Deserialize)]
struct NewPost<'a> {
    title: &'a str,
    #[serde(borrow, alias = "abstract")]
    summary: Option<Cow<'a, str>>,
    #[serde(default)]
    dry_run: bool,
}

#[derive(Default)]
struct Blog(BTreeMap<i64, Post>);

struct Author {
    name: String,
}

#[crud]
impl Blog {
    #[crud(create(Post), args(author = |author: &Author| &author.name, r#type = "essay"))]
    fn write(&mut self, post: &NewPost<'_>, author: &str, r#type: &str, password: impl Into<String>) -> i64 {
        assert!(!post.dry_run, "a field with a default is left out");
        let id = self.0.last_key_value().map_or(1, |(last, _)| last + 1);
        let (title, summary) = (post.title.into(), post.summary.as_deref().map(String::from));
        let (author, r#type, password) = (author.into(), r#type.into(), password.into());
        self.0.insert(id, Post { id, title, summary, author, r#type, password, ..Post::default() });
        id
    }

    #[crud(update(Post))]
    fn describe<'a>(&'a mut self, id: &i64, summary: Option<&'a str>, tags: &[&str], cover: &Path) -> Option<&'a Post> {
        let post = self.0.get_mut(id)?;
        (post.summary, post.cover) = (summary.map(String::from), cover.into());
        post.tags = tags.iter().map(ToString::to_string).collect();
        Some(post)
    }

    #[crud(update(Post: title = format!("{} {suffix}", old.title), summary = None, tags = vec![]))]
    fn extend(&mut self, id: i64, suffix: impl AsRef<str>) -> Option<()> {
        let post = self.0.get_mut(&id)?;
        (post.title, post.summary, post.tags) = (format!("{} {}", post.title, suffix.as_ref()), None, Vec::new());
        Some(())
    }

    #[crud(read(Post))]
    fn post(&self, id: i64) -> Option<&Post> {
        self.0.get(&id)
    }

    #[crud(read(Post))]
    fn posts(&self) -> impl Iterator<Item = &Post> {
        self.0.values()
    }

    #[crud(read(Post: id, title))]
    fn unlock(&self, title: &str, password: &str) -> Option<&Post> {
        self.0.values().find(|post| post.title == title && post.password == password)
    }

    #[cfg(any())]
    #[crud(read(Nothing))]
    fn never_compiled(&self) {}

    #[cfg_attr(test, crud(delete(Post)))]
    fn retract(&mut self, post_id: i64) -> Option<Post> {
        self.0.remove(&post_id)
    }
}

#[derive(Clone, Serialize, Deserialize, Entity)]
pub struct Document {
    id: Option<u64>,
    text: String,
    version: u32,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    readers: Vec<String>,
}

#[derive(Default)]
struct Archive(BTreeMap<u64, Document>, u64);

#[crud]
impl Document {
    #[crud(create(Self: version = 1), update(Self: text, readers, version = old.version + 1))]
    fn save(&mut self, archive: &mut Archive) -> Result<u64, String> {
        match self.id.map(|id| archive.0.get(&id)) {
            None => (archive.1, self.version) = (archive.1 + 1, 1),
            Some(Some(stored)) if stored.version == self.version => self.version += 1,
            Some(_) => return Err("stale".to_owned()),
        }
        let id = *self.id.get_or_insert(archive.1);
        archive.0.insert(id, self.clone());
        Ok(id)
    }

    #[crud(delete(Self), when(Self: version = expected))]
    fn shred(archive: &mut Archive, id: u64, expected: u32) -> bool {
        archive.0.get(&id).is_some_and(|stored| stored.version == expected) && archive.0.remove(&id).is_some()
    }

    #[crud(read(Self))]
    fn reload(&self, archive: &Archive) -> Option<Self> {
        archive.0.get(&self.id?).cloned()
    }
}

#[edcyt::fixture]
fn blog() -> Blog {
    Blog::default()
}

#[edcyt::fixture]
fn author() -> Author {
    Author { name: "the editor".to_owned() }
}

#[edcyt::fixture]
fn archive() -> Archive {
    Archive::default()
}
