//! An ordered map in two vectors.

use std::borrow::Borrow;
use std::iter::Zip;
use std::ops::Index;
use std::{mem, slice, vec};

use super::Set;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Map<K, V> {
    keys: Set<K>,
    /// In the order of their keys.
    values: Vec<V>,
}

impl<K, V> Map<K, V> {
    pub const fn new() -> Self {
        Self { keys: Set::new(), values: Vec::new() }
    }

    pub fn len(&self) -> usize {
        self.values.len()
    }

    pub fn is_empty(&self) -> bool {
        self.values.is_empty()
    }

    pub fn key_set(&self) -> &Set<K> {
        &self.keys
    }

    pub fn keys(&self) -> slice::Iter<'_, K> {
        self.keys.iter()
    }

    pub fn values(&self) -> slice::Iter<'_, V> {
        self.values.iter()
    }

    pub fn iter(&self) -> Zip<slice::Iter<'_, K>, slice::Iter<'_, V>> {
        self.keys().zip(self.values())
    }

    pub fn get<Q: Ord + ?Sized>(&self, key: &Q) -> Option<&V>
    where
        K: Borrow<Q>,
    {
        let Ok(at) = self.keys.search(key) else { return None };
        Some(&self.values[at])
    }
}

impl<K: Ord, V> Map<K, V> {
    pub fn contains_key(&self, key: &K) -> bool {
        self.keys.contains(key)
    }

    pub fn get_mut(&mut self, key: &K) -> Option<&mut V> {
        let Ok(at) = self.keys.search(key) else { return None };
        Some(&mut self.values[at])
    }

    /// The key's value, which is made first if it has none.
    pub fn ensure_with(&mut self, key: K, make: impl FnOnce() -> V) -> &mut V {
        let at = match self.keys.search(&key) {
            Ok(at) => at,
            Err(at) => self.insert_at(at, key, make()),
        };
        &mut self.values[at]
    }

    pub fn ensure(&mut self, key: K) -> &mut V
    where
        V: Default,
    {
        self.ensure_with(key, V::default)
    }

    /// The value that it replaces.
    pub fn insert(&mut self, key: K, value: V) -> Option<V> {
        match self.keys.search(&key) {
            Ok(at) => return Some(mem::replace(&mut self.values[at], value)),
            Err(at) => self.insert_at(at, key, value),
        };
        None
    }

    fn insert_at(&mut self, at: usize, key: K, value: V) -> usize {
        self.keys.0.insert(at, key);
        self.values.insert(at, value);
        at
    }

    pub fn remove(&mut self, key: &K) -> Option<V> {
        let Ok(at) = self.keys.search(key) else { return None };
        self.keys.0.remove(at);
        Some(self.values.remove(at))
    }
}

impl<K, V> Default for Map<K, V> {
    fn default() -> Self {
        Self::new()
    }
}

impl<K: Borrow<Q>, Q: Ord + ?Sized, V> Index<&Q> for Map<K, V> {
    type Output = V;

    fn index(&self, key: &Q) -> &V {
        self.get(key).expect("a map is indexed only by its own keys")
    }
}

impl<K: Ord, V> Extend<(K, V)> for Map<K, V> {
    fn extend<I: IntoIterator<Item = (K, V)>>(&mut self, entries: I) {
        for (key, value) in entries {
            self.insert(key, value);
        }
    }
}

impl<K: Ord, V> FromIterator<(K, V)> for Map<K, V> {
    fn from_iter<I: IntoIterator<Item = (K, V)>>(entries: I) -> Self {
        let mut map = Self::new();
        map.extend(entries);
        map
    }
}

impl<K: Ord, V, const N: usize> From<[(K, V); N]> for Map<K, V> {
    fn from(entries: [(K, V); N]) -> Self {
        Self::from_iter(entries)
    }
}

impl<K, V> IntoIterator for Map<K, V> {
    type Item = (K, V);
    type IntoIter = Zip<vec::IntoIter<K>, vec::IntoIter<V>>;

    fn into_iter(self) -> Self::IntoIter {
        self.keys.into_iter().zip(self.values)
    }
}

impl<'m, K, V> IntoIterator for &'m Map<K, V> {
    type Item = (&'m K, &'m V);
    type IntoIter = Zip<slice::Iter<'m, K>, slice::Iter<'m, V>>;

    fn into_iter(self) -> Self::IntoIter {
        self.iter()
    }
}
