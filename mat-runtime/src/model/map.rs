//! Values by key.

use std::borrow::Cow;

use crate::value::Value;
use crate::views::{Dictionary, Map};

/// Keys, each with a value.
#[derive(Debug, Clone)]
pub struct KeyValues<'a>(pub(super) MapView<'a>);

#[derive(Debug, Clone)]
pub(super) enum MapView<'a> {
    Listed(Box<Map<'a>>),
    InColumns(Box<Dictionary<'a>>),
}

impl<'a> KeyValues<'a> {
    /// The number of keys.
    pub fn len(&self) -> usize {
        match &self.0 {
            MapView::Listed(map) => map.len(),
            MapView::InColumns(dictionary) => dictionary.len(),
        }
    }

    /// Whether there are no keys.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// Each key and its value, in the order that they are stored.
    pub fn iter(&self) -> impl Iterator<Item = (Cow<'_, Value>, Cow<'_, Value>)> {
        let pairs: Box<dyn Iterator<Item = [Cow<'_, Value>; 2]>> = match &self.0 {
            MapView::Listed(map) => Box::new(map.iter().map(|(k, v)| [k, v].map(Cow::Borrowed))),
            MapView::InColumns(all) => Box::new(all.iter().map(|(k, v)| [k, v].map(Cow::Owned))),
        };
        pairs.map(Into::into)
    }

    pub(super) fn get(&self, key: Value) -> Option<Cow<'a, Value>> {
        match &self.0 {
            MapView::Listed(map) => map.lend(&key),
            MapView::InColumns(dictionary) => dictionary.get(key).map(Cow::Owned),
        }
    }

    /// As [`iter`](Self::iter), without the cells that let one column hold mixed classes. That is how
    /// `d{key}` gives them.
    pub fn unwrapped(&self) -> Vec<(Cow<'_, Value>, Cow<'_, Value>)> {
        let mut pairs = Vec::from_iter(self.iter());
        if let MapView::Listed(_) = &self.0 {
            return pairs;
        }
        for item in pairs.iter_mut().flat_map(|(key, value)| [key, value]) {
            if let Value::Cell(cells) = item.to_mut()
                && let [only] = cells.cells_mut()
            {
                *item = Cow::Owned(std::mem::take(only));
            }
        }
        pairs
    }

    pub(crate) fn has_text_keys(&self) -> bool {
        match &self.0 {
            MapView::Listed(map) => map.key_type() == "char",
            MapView::InColumns(all) => all.iter().all(|(key, _)| key.to_text().is_ok()),
        }
    }
}
