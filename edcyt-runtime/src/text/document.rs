//! A TOML document as a tree that remembers its lines, so that every refusal can point at one.

use std::fmt;

use toml_writer::{ToTomlKey, ToTomlValue, TomlKeyBuilder, TomlStringBuilder};

use super::{FileError, quoted};

/// The newest `format` that this release reads, and the one that it writes.
pub(super) const FORMAT: i128 = 1;

/// A value with the key that it stands under. The items of a list share the list's key.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Node {
    pub key: String,
    /// Zero in a tree that was not read from a file.
    pub line: usize,
    pub data: Data,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Data {
    Bool(bool),
    Int(i128),
    Float(f64),
    Text(String),
    List(Vec<Node>),
    /// In the order of the file.
    Table(Vec<Node>),
}

impl Node {
    pub fn new(key: impl Into<String>, data: impl Into<Data>) -> Self {
        Self { key: key.into(), line: 0, data: data.into() }
    }

    /// The `format` entry of a file that this release writes.
    pub fn format() -> Self {
        Self::new("format", Data::Int(FORMAT))
    }

    pub fn error(&self, cause: impl Into<String>, remedy: impl Into<String>) -> FileError {
        FileError::new(cause, remedy).at_line(self.line)
    }

    pub fn unknown<'v>(&self, kind: &str, name: &str, valid: impl IntoIterator<Item = &'v str>) -> FileError {
        FileError::unknown(kind, name, valid).at_line(self.line)
    }

    pub fn expected(&self, wanted: &str) -> FileError {
        let found = match &self.data {
            Data::List(_) => "a list".to_owned(),
            Data::Table(_) => "a table".to_owned(),
            scalar => quoted(&scalar.to_string()),
        };
        self.error(format!("{} cannot be {found}", quoted(&self.key)), format!("write {wanted}"))
    }

    /// The entries of a table whose keys are names that the user chooses.
    pub fn entries(&self) -> Result<&[Self], FileError> {
        match &self.data {
            Data::Table(entries) => Ok(entries),
            _ => Err(self.expected("a table")),
        }
    }

    /// The entries of the table under `key`, if there is one.
    pub fn entries_of(&self, key: &str) -> Result<&[Self], FileError> {
        self.get(key).map_or(Ok(&[]), Self::entries)
    }

    /// Refuses anything but a table with some of these keys.
    pub fn allow_keys(&self, keys: &[&str]) -> Result<(), FileError> {
        match self.entries()?.iter().find(|entry| !keys.contains(&entry.key.as_str())) {
            Some(stranger) => Err(stranger.unknown("key", &stranger.key, keys.iter().copied())),
            None => Ok(()),
        }
    }

    pub fn get(&self, key: &str) -> Option<&Self> {
        let Data::Table(entries) = &self.data else { return None };
        entries.iter().find(|entry| entry.key == key)
    }

    /// The entry under `key`, unless it is `false`.
    pub fn enabled(&self, key: &str) -> Option<&Self> {
        self.get(key).filter(|entry| entry.data != Data::Bool(false))
    }

    pub fn required(&self, key: &str) -> Result<&Self, FileError> {
        self.get(key).ok_or_else(|| self.error(format!("{} lacks `{key}`", quoted(&self.key)), "add it"))
    }

    /// The items of a list. Anything else stands for a list of itself.
    pub fn items(&self) -> &[Self] {
        match &self.data {
            Data::List(items) => items,
            _ => std::slice::from_ref(self),
        }
    }

    pub fn items_of(&self, key: &str) -> &[Self] {
        self.get(key).map_or(&[], Self::items)
    }

    pub fn is_true(&self) -> bool {
        self.data == Data::Bool(true)
    }

    pub fn boolean(&self) -> Result<bool, FileError> {
        match self.data {
            Data::Bool(flag) => Ok(flag),
            _ => Err(self.expected("`true` or `false`")),
        }
    }

    /// The boolean under `key`. Absent is `false`.
    pub fn flag(&self, key: &str) -> Result<bool, FileError> {
        self.get(key).map_or(Ok(false), Self::boolean)
    }

    pub fn text(&self) -> Result<&str, FileError> {
        match &self.data {
            Data::Text(text) => Ok(text),
            _ => Err(self.expected("text in quotes")),
        }
    }

    pub fn number(&self, least: u64, most: u64) -> Result<u64, FileError> {
        let number = if let Data::Int(number) = self.data { u64::try_from(number).ok() } else { None };
        let wanted = || self.expected(&format!("a whole number from {least} to {most}"));
        number.filter(|number| (least..=most).contains(number)).ok_or_else(wanted)
    }

    /// The choice that this text names, in any letter case.
    pub fn one_of<T: Copy>(&self, kind: &str, choices: &[T], name: fn(T) -> &'static str) -> Result<T, FileError> {
        let names = || choices.iter().map(|choice| format!("{:?}", name(*choice))).collect::<Vec<_>>().join(", ");
        let text =
            self.text().map_err(|error| FileError { remedy: format!("write one of {}", names()), ..error })?.trim();
        let found = choices.iter().copied().find(|choice| name(*choice).eq_ignore_ascii_case(text));
        found.ok_or_else(|| self.unknown(kind, text, choices.iter().map(|choice| name(*choice))))
    }
}

impl Data {
    pub fn list<T: Into<Self>>(items: impl IntoIterator<Item = T>) -> Self {
        Self::List(items.into_iter().map(|item| Node::new("", item)).collect())
    }

    /// A table with one entry.
    pub fn tagged(tag: &str, data: impl Into<Self>) -> Self {
        Self::Table(vec![Node::new(tag, data)])
    }
}

impl From<bool> for Data {
    fn from(flag: bool) -> Self {
        Self::Bool(flag)
    }
}

impl From<&str> for Data {
    fn from(text: &str) -> Self {
        Self::Text(text.to_owned())
    }
}

impl From<String> for Data {
    fn from(text: String) -> Self {
        Self::Text(text)
    }
}

/// TOML, on one line.
impl fmt::Display for Data {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let joined = |nodes: &[Node], show: fn(&Node) -> String| nodes.iter().map(show).collect::<Vec<_>>().join(", ");
        match self {
            Self::Bool(flag) => write!(out, "{flag}"),
            Self::Int(number) => write!(out, "{number}"),
            Self::Float(number) if number.is_nan() => out.write_str("nan"),
            Self::Float(number) => write!(out, "{number:?}"),
            Self::Text(text) => out.write_str(&TomlStringBuilder::new(text).as_basic().to_toml_value()),
            Self::List(items) => write!(out, "[{}]", joined(items, |item| item.data.to_string())),
            Self::Table(entries) if entries.is_empty() => out.write_str("{}"),
            Self::Table(entries) => write!(out, "{{ {} }}", joined(entries, Node::to_string)),
        }
    }
}

impl fmt::Display for Node {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{} = {}", toml_key(&self.key), self.data)
    }
}

/// A key, in quotes if TOML needs them.
pub(crate) fn toml_key(name: &str) -> String {
    let key = TomlKeyBuilder::new(name);
    key.as_unquoted().unwrap_or_else(|| key.as_basic()).to_toml_key()
}
