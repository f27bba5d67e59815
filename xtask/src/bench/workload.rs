//! The inputs that `workloads.py` makes, and what we aim for on each.

use std::path::{Path, PathBuf};

use super::measure::Operation;

/// The most that a file we save may measure, relative to the input.
pub const SIZE_TARGET: f64 = 1.10;

#[derive(Clone, Copy)]
pub struct Workload {
    pub name: &'static str,
    /// The version of the input, and so of each save.
    pub format: &'static str,
    /// How many times faster than the fastest peer we aim to load, and to save.
    targets: [f64; 2],
}

impl Workload {
    pub const ALL: [Self; 10] = [
        Self::new("plain", "6", [1.5, 0.9]),
        Self::new("noise", "7", [1.4, 6.0]),
        Self::new("signal", "7", [2.0, 12.0]),
        Self::new("channels", "7", [4.0, 12.0]),
        Self::new("sparse", "7", [2.0, 10.0]),
        Self::new("records", "7", [6.0, 4.0]),
        Self::new("words", "7", [8.0, 4.0]),
        Self::new("table", "7", [10.0, 10.0]),
        Self::new("signal73", "7.3", [4.0, 6.0]),
        Self::new("records73", "7.3", [25.0, 25.0]),
    ];

    const fn new(name: &'static str, format: &'static str, targets: [f64; 2]) -> Self {
        Self {
            name,
            format,
            targets,
        }
    }

    pub fn named(name: &str) -> Result<Self, String> {
        let found = Self::ALL.into_iter().find(|workload| workload.name == name);
        found.ok_or_else(|| format!("choose from {}", Self::ALL.map(|w| w.name).join(", ")))
    }

    pub fn target(&self, operation: Operation) -> f64 {
        self.targets[operation as usize]
    }

    pub fn file_in(&self, folder: &Path) -> PathBuf {
        folder.join(format!("{}.mat", self.name))
    }
}
