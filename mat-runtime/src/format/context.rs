//! The state of one read: how much of its limits it has used, and its warnings.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Display;
use std::sync::Mutex;
use std::sync::atomic::{AtomicU64, Ordering};

use super::as_damage;
use crate::base::{
    ByteSize, Charset, Error, ErrorKind, Limits, Place, Pool, Result, Warning, locked, memory, zlib,
};
use crate::value::{DenseArray, DenseSource, Selection, SparseColumns, Value, dense_source};

/// Memory that any file may need for data that it does not store, such as blanks. Small real files
/// need some.
const UNSTORED_ALLOWANCE: u64 = 64 << 20;

/// The same for one variable, once the other variables have used up the file's allowance.
const LEAST_UNSTORED: u64 = 64 << 10;

/// After this many warnings about one variable, only those of a new kind are kept.
const MOST_WARNINGS: usize = 100;

/// Memory that the threads of one read may hold only for speed, such as a compressed variable that is
/// read whole. Beyond it they stream.
pub(crate) const MOST_SCRATCH: u64 = 52 << 20;

/// What the threads of one read have used so far.
pub(crate) struct Budget {
    limits: Limits,
    most_unstored: u64,
    bytes: AtomicU64,
    elements: AtomicU64,
    unstored: AtomicU64,
    scratch: AtomicU64,
    /// The offsets of the arrays whose fill values were counted.
    filled: Mutex<BTreeSet<u64>>,
}

/// A share of [`MOST_SCRATCH`], until it is dropped.
pub(crate) struct Scratch<'a> {
    in_use: &'a AtomicU64,
    bytes: u64,
}

impl Drop for Scratch<'_> {
    #[inline]
    fn drop(&mut self) {
        self.in_use.fetch_sub(self.bytes, Ordering::Relaxed);
    }
}

impl Budget {
    #[inline]
    pub(crate) fn new(limits: Limits, file_length: u64) -> Self {
        Self {
            limits,
            most_unstored: zlib::most_inflated(file_length).max(UNSTORED_ALLOWANCE),
            bytes: AtomicU64::new(0),
            elements: AtomicU64::new(0),
            unstored: AtomicU64::new(0),
            scratch: AtomicU64::new(0),
            filled: Mutex::default(),
        }
    }
}

/// The memory that each variable of a file has needed for data that is not stored. Without this
/// total, variables that are read one at a time could each use the whole file's allowance.
#[derive(Default)]
pub(crate) struct UnstoredLedger(Mutex<(u64, BTreeMap<usize, u64>)>);

impl UnstoredLedger {
    /// Runs a read of the variable at `index` with what the others have left of `budget`.
    pub(crate) fn spend<T>(
        &self,
        index: usize,
        mut budget: Budget,
        read: impl FnOnce(&Budget) -> T,
    ) -> T {
        let by_others = {
            let (total, by_variable) = &*locked(&self.0);
            total - by_variable.get(&index).unwrap_or(&0)
        };
        // Twice the share of one read, so that one greedy variable starves no other.
        let left = (budget.most_unstored.saturating_mul(2)).saturating_sub(by_others);
        budget.most_unstored = left.clamp(LEAST_UNSTORED, budget.most_unstored);
        let result = read(&budget);
        if let used @ 1.. = budget.unstored.into_inner() {
            let (total, by_variable) = &mut *locked(&self.0);
            let before = by_variable.entry(index).or_default();
            *total = total.saturating_add(used.saturating_sub(*before));
            *before = used.max(*before);
        }
        result
    }
}

#[inline]
fn add(total: &AtomicU64, amount: u64) -> u64 {
    let update = |total: u64| Some(total.saturating_add(amount));
    let (Ok(before) | Err(before)) =
        total.fetch_update(Ordering::Relaxed, Ordering::Relaxed, update);
    before.saturating_add(amount)
}

/// Adds `amount` unless that makes more than `most`, and tells whether it did.
fn add_within(total: &AtomicU64, amount: u64, most: u64) -> bool {
    let update = |total: u64| total.checked_add(amount).filter(|total| *total <= most);
    total
        .fetch_update(Ordering::Relaxed, Ordering::Relaxed, update)
        .is_ok()
}

/// How much a read wants.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Mode {
    /// Every value, exactly.
    Exact,
    /// Also what is damaged but can be had, each with an entry in [`Context::losses`].
    Salvage,
    /// Only enough of the subsystem to size its objects. See [`crate::value::stand_in`].
    SizesOnly,
}

/// How the values of a read differ from those that MATLAB would load. By default they do not.
#[derive(Clone, Copy, Default)]
pub(crate) struct ReadStyle<'a> {
    pub(crate) keeps_stored_type: bool,
    pub(crate) like_scipy: bool,
    pub(crate) uint16_codec: Option<&'a [char; 256]>,
}

/// One thread's part in a read.
pub(crate) struct Context<'a> {
    budget: &'a Budget,
    pub(crate) pool: Pool,
    pub(crate) charset: Charset,
    pub(crate) mode: Mode,
    pub(crate) style: ReadStyle<'a>,
    pub(crate) warnings: Vec<Warning>,
    /// What a salvage left out, or kept although it may be wrong.
    pub(crate) losses: Vec<Error>,
    /// Set on making a [`Value::Opaque`], which then has to be looked up in the subsystem.
    pub(crate) met_opaque: bool,
    /// Levels that do not count as nesting: the subsystem's own wrapping.
    pub(crate) free_depth: usize,
    // Small amounts are added to the shared totals in batches, since an atomic add for each value
    // is slow.
    unsettled_bytes: u64,
    unsettled_elements: u64,
}

impl<'a> Context<'a> {
    #[inline]
    pub(crate) fn new(budget: &'a Budget, pool: Pool, charset: Charset, mode: Mode) -> Self {
        Self {
            budget,
            pool,
            charset,
            mode,
            style: ReadStyle::default(),
            warnings: Vec::new(),
            losses: Vec::new(),
            met_opaque: false,
            free_depth: 0,
            unsettled_bytes: 0,
            unsettled_elements: 0,
        }
    }

    /// A context for another thread of the same read.
    pub(crate) fn fork(&self) -> Self {
        Self {
            free_depth: self.free_depth,
            style: self.style,
            ..Self::new(self.budget, self.pool, self.charset, self.mode)
        }
    }

    #[cfg(feature = "v73")]
    pub(crate) fn merge(&mut self, fork: Self) -> Result<()> {
        for warning in fork.warnings {
            self.note(warning);
        }
        self.losses.extend(fork.losses);
        self.met_opaque |= fork.met_opaque;
        self.charge(fork.unsettled_elements, fork.unsettled_bytes)
    }

    pub(crate) fn limits(&self) -> &Limits {
        &self.budget.limits
    }

    /// `depth` is 0 for a variable, 1 for its cells, and so on.
    #[inline]
    pub(crate) fn check_depth(&self, depth: usize) -> Result<()> {
        self.limits()
            .check_depth(depth.saturating_sub(self.free_depth))
    }

    /// Counts decoded data against the limits, before memory is taken for it.
    #[inline]
    pub(crate) fn charge(&mut self, elements: u64, bytes: u64) -> Result<()> {
        self.unsettled_elements = self.unsettled_elements.saturating_add(elements);
        self.unsettled_bytes = self.unsettled_bytes.saturating_add(bytes);
        if (self.unsettled_bytes | self.unsettled_elements) >> 16 != 0 {
            self.settle()
        } else {
            Ok(())
        }
    }

    /// Reads the selected elements of an array, once they are counted.
    pub(crate) fn select(
        &mut self,
        array: &mut dyn DenseSource,
        selection: &Selection,
    ) -> Result<DenseArray> {
        let count = selection.dims.count();
        self.charge(count as u64, array.shape().bytes(count))?;
        dense_source::select(array, selection)
    }

    /// Counts cells or fields.
    #[inline]
    pub(crate) fn charge_values(&mut self, count: u64) -> Result<()> {
        self.charge(count, count.saturating_mul(size_of::<Value>() as u64))
    }

    /// Refuses a temporary buffer that is larger than `max_bytes`.
    #[inline]
    pub(crate) fn check_buffer(&self, bytes: u64) -> Result<()> {
        let limit = self.budget.limits.bytes;
        if bytes > limit {
            Err(Limits::exceeded("max_bytes", "decoded bytes", limit))
        } else {
            Ok(())
        }
    }

    /// Leave to hold `bytes` for speed alone, unless too much is held already.
    #[inline]
    pub(crate) fn scratch(&self, bytes: u64) -> Option<Scratch<'a>> {
        let in_use = &self.budget.scratch;
        add_within(in_use, bytes, MOST_SCRATCH).then(|| Scratch { in_use, bytes })
    }

    /// Counts memory or work that a number in the file asks for with no data behind it, such as
    /// blanks or a second visit to a reference. `what` names it in the refusal.
    pub(crate) fn charge_unstored(&mut self, bytes: u64, what: &str) -> Result<()> {
        if add_within(&self.budget.unstored, bytes, self.budget.most_unstored) {
            return Ok(());
        }
        let most = ByteSize(self.budget.most_unstored);
        let message = format!(
            "{what} would take more than {most}, the most that a file of this size may need"
        );
        Err(Error::new(ErrorKind::Limit, message))
    }

    /// Whether this read has not yet counted the fill values of the array at `offset`.
    #[cfg_attr(not(feature = "v73"), expect(dead_code))]
    pub(crate) fn is_first_fill(&self, offset: u64) -> bool {
        locked(&self.budget.filled).insert(offset)
    }

    #[inline]
    pub(crate) fn settle(&mut self) -> Result<()> {
        let elements = std::mem::take(&mut self.unsettled_elements);
        self.limits()
            .check_elements(add(&self.budget.elements, elements))?;
        self.check_buffer(add(&self.budget.bytes, self.unsettled_bytes))?;
        memory::count_small(std::mem::take(&mut self.unsettled_bytes))
    }

    /// Notes an oddity or a guess.
    #[cold]
    pub(crate) fn warn(&mut self, offset: u64, message: impl Display) {
        self.note(Warning::new(message, offset));
    }

    pub(crate) fn note(&mut self, warning: Warning) {
        let kept = &mut self.warnings;
        let is_new = || !kept.iter().rev().any(|other| other.is_like(&warning));
        // There is room for one more, so that many minor warnings cannot hide a repaired value.
        let capacity = 2 * MOST_WARNINGS + usize::from(warning.is_repaired());
        if kept.len() < MOST_WARNINGS || kept.len() < capacity && is_new() {
            kept.push(warning);
        }
    }

    /// Checks the indices of a sparse matrix that is stored at `offset`.
    #[inline]
    pub(crate) fn sparse_matrix(&mut self, columns: SparseColumns, offset: u64) -> Result<Value> {
        let checked = columns.into_matrix(self.pool);
        let (matrix, sorted) = checked.map_err(|error| as_damage(error).at(offset))?;
        if sorted {
            let fault = "the rows of a sparse matrix are out of order or repeated";
            let message = format!("{fault}; reading sorts them and adds them up");
            self.note(Warning::repaired(message, offset));
        }
        Ok(matrix.into())
    }

    /// Runs `work`, and corrects the offsets of its errors and warnings.
    pub(crate) fn relocated<T>(
        &mut self,
        correct: impl Fn(&mut Place),
        work: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        let before = self.warnings.len();
        let mut result = work(self);
        for warning in &mut self.warnings[before..] {
            correct(warning.place_mut());
        }
        if let Err(error) = &mut result
            && error.offset().is_some()
            && error.io_error().is_none()
        {
            correct(error.place_mut());
        }
        result
    }

    /// Runs `work` one step further down a path, which its errors and warnings then carry.
    #[inline]
    pub(crate) fn within<T, S: Display>(
        &mut self,
        step: impl Fn() -> S,
        work: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        let before = self.warnings.len();
        let result = work(self);
        for warning in &mut self.warnings[before..] {
            warning.place_mut().prefix(step());
        }
        result.map_err(|error| error.within(step()))
    }
}
