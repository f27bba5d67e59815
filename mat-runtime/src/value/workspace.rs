//! Named variables.

use std::{fmt, mem};

use super::Value;
use crate::base::{Error, Result, Warning};

/// A named value.
#[derive(Debug, Clone, PartialEq)]
pub struct Variable {
    name: String,
    global: bool,
    value: Value,
}

impl Variable {
    /// A variable that is not global.
    pub fn new(name: impl Into<String>, value: impl Into<Value>) -> Self {
        Self {
            name: name.into(),
            global: false,
            value: value.into(),
        }
    }

    /// Sets whether MATLAB loads it as a global variable.
    #[must_use]
    #[inline]
    pub fn with_global(self, global: bool) -> Self {
        Self { global, ..self }
    }

    /// The name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Whether MATLAB loads it as a global variable.
    pub fn is_global(&self) -> bool {
        self.global
    }

    /// The value.
    pub fn value(&self) -> &Value {
        &self.value
    }

    /// The value, without the name.
    pub fn into_value(self) -> Value {
        self.value
    }
}

/// Variables, in file order.
///
/// A file may repeat a name. All are kept, and the last is the one found, as in MATLAB.
///
/// ```
/// use mat_runtime::Workspace;
///
/// let mut all = Workspace::new();
/// all.insert("volts", vec![0.5, 1.5]);
/// assert_eq!(all.path("volts(2)")?.to_f64()?, 1.5);
/// # Ok::<(), mat_runtime::Error>(())
/// ```
#[derive(Clone, Default)]
pub struct Workspace(Vec<Variable>, Vec<Warning>);

impl fmt::Debug for Workspace {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Workspace").field(&self.0).finish()
    }
}

/// Only the variables count.
impl PartialEq for Workspace {
    fn eq(&self, other: &Self) -> bool {
        self.0 == other.0
    }
}

impl Workspace {
    /// No variables.
    pub fn new() -> Self {
        Self::default()
    }

    /// What loading them guessed at, tolerated or left behind, such as the encoding of old text.
    pub fn warnings(&self) -> &[Warning] {
        &self.1
    }

    pub(crate) fn with_warnings(self, warnings: Vec<Warning>) -> Self {
        Self(self.0, warnings)
    }

    /// The number of variables.
    #[inline]
    pub fn len(&self) -> usize {
        self.0.len()
    }

    /// Whether there are no variables.
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// The variables.
    pub fn iter(&self) -> std::slice::Iter<'_, Variable> {
        self.0.iter()
    }

    /// The value of a variable. The error suggests the nearest name.
    ///
    /// # Errors
    /// [`NotFound`](crate::ErrorKind::NotFound) if there is no such variable.
    pub fn get(&self, name: &str) -> Result<&Value> {
        Ok(&self.0[self.find(name)?].value)
    }

    /// The value of a variable, to change.
    ///
    /// # Errors
    /// [`NotFound`](crate::ErrorKind::NotFound) if there is no such variable.
    pub fn get_mut(&mut self, name: &str) -> Result<&mut Value> {
        let position = self.find(name)?;
        Ok(&mut self.0[position].value)
    }

    /// Sets a variable, and gives the value that it had.
    pub fn insert(&mut self, name: impl Into<String>, value: impl Into<Value>) -> Option<Value> {
        let variable = Variable::new(name, value);
        let Some(position) = self.position(&variable.name) else {
            self.push(variable);
            return None;
        };
        Some(mem::replace(&mut self.0[position].value, variable.value))
    }

    /// Adds a variable at the end, without looking for its name.
    #[inline]
    pub fn push(&mut self, variable: Variable) {
        self.0.push(variable);
    }

    /// Takes a variable out.
    ///
    /// # Errors
    /// [`NotFound`](crate::ErrorKind::NotFound) if there is no such variable.
    pub fn remove(&mut self, name: &str) -> Result<Value> {
        Ok(self.0.remove(self.find(name)?).value)
    }

    pub(crate) fn values_mut(&mut self) -> impl Iterator<Item = &mut Value> {
        self.0.iter_mut().map(|variable| &mut variable.value)
    }

    pub(crate) fn position(&self, name: &str) -> Option<usize> {
        self.0.iter().rposition(|variable| variable.name == name)
    }

    fn find(&self, name: &str) -> Result<usize> {
        self.position(name)
            .ok_or_else(|| Error::no_such("variable", name, self.iter().map(Variable::name)))
    }
}

impl<K: Into<String>, V: Into<Value>> From<(K, V)> for Variable {
    fn from((name, value): (K, V)) -> Self {
        Self::new(name, value)
    }
}

impl<V: Into<Variable>> FromIterator<V> for Workspace {
    fn from_iter<I: IntoIterator<Item = V>>(variables: I) -> Self {
        Self(variables.into_iter().map(Into::into).collect(), Vec::new())
    }
}

impl<V: Into<Variable>> Extend<V> for Workspace {
    fn extend<I: IntoIterator<Item = V>>(&mut self, variables: I) {
        self.0.extend(variables.into_iter().map(Into::into));
    }
}

impl IntoIterator for Workspace {
    type Item = Variable;
    type IntoIter = std::vec::IntoIter<Variable>;

    fn into_iter(self) -> Self::IntoIter {
        self.0.into_iter()
    }
}

impl<'a> IntoIterator for &'a Workspace {
    type Item = &'a Variable;
    type IntoIter = std::slice::Iter<'a, Variable>;

    fn into_iter(self) -> Self::IntoIter {
        self.iter()
    }
}
