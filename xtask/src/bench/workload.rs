//! The inputs that `workloads.py` makes.

use std::path::{Path, PathBuf};

#[derive(Clone, Copy)]
pub struct Workload {
    pub name: &'static str,
    /// The version of the input, and so of each save.
    pub format: &'static str,
}

impl Workload {
    pub const ALL: [Self; 10] = [
        Self::new("plain", "6"),
        Self::new("noise", "7"),
        Self::new("signal", "7"),
        Self::new("channels", "7"),
        Self::new("sparse", "7"),
        Self::new("records", "7"),
        Self::new("words", "7"),
        Self::new("table", "7"),
        Self::new("signal73", "7.3"),
        Self::new("records73", "7.3"),
    ];

    const fn new(name: &'static str, format: &'static str) -> Self {
        Self { name, format }
    }

    pub fn named(name: &str) -> Result<Self, String> {
        let found = Self::ALL.into_iter().find(|workload| workload.name == name);
        found.ok_or_else(|| format!("choose from {}", Self::ALL.map(|w| w.name).join(", ")))
    }

    /// scipy reads neither version 7.3 nor objects.
    pub fn suits_scipy(&self) -> bool {
        self.format != "7.3" && self.name != "table"
    }

    pub fn file_in(&self, folder: &Path) -> PathBuf {
        folder.join(format!("{}.mat", self.name))
    }
}
