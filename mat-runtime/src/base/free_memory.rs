//! How much more memory this process can have, as Linux tells it.
//!
//! Linux grants an allocation that it cannot back, and kills the process when the pages are used. So
//! the limits have to be read beforehand. Elsewhere these files do not exist, and nothing is known.

use std::fs;
use std::path::Path;

/// Under the tightest limit.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct FreeMemory {
    pub(super) free: u64,
    pub(super) limit: u64,
}

/// Where a version of control groups has its folders, and what it calls each figure.
struct Hierarchy {
    controller: &'static str,
    limit: &'static str,
    usage: &'static str,
    /// Cached files count as used, but give way.
    cached: [&'static str; 2],
}

const HIERARCHIES: [Hierarchy; 2] = [
    Hierarchy {
        controller: "",
        limit: "memory.max",
        usage: "memory.current",
        cached: ["active_file", "inactive_file"],
    },
    Hierarchy {
        controller: "memory",
        limit: "memory.limit_in_bytes",
        usage: "memory.usage_in_bytes",
        cached: ["total_active_file", "total_inactive_file"],
    },
];

pub(super) fn now() -> Option<FreeMemory> {
    cfg!(unix).then(|| under(Path::new("/")))?
}

fn under(root: &Path) -> Option<FreeMemory> {
    let read = |name: &str| fs::read_to_string(root.join(name)).unwrap_or_default();
    let [machine, limits, status, groups] =
        ["meminfo", "self/limits", "self/status", "self/cgroup"]
            .map(|name| read(&format!("proc/{name}")));
    let kibibytes = |text: &str, key: &str| Some(figure(text, key)? << 10);
    let of_machine = || {
        Some(FreeMemory {
            free: kibibytes(&machine, "MemAvailable:")? + kibibytes(&machine, "SwapFree:")?,
            limit: kibibytes(&machine, "MemTotal:")?,
        })
    };
    let of_process = [
        ("Max address space", "VmSize:"),
        ("Max data size", "VmData:"),
    ]
    .map(|(limit, used)| Some(left_of(figure(&limits, limit)?, kibibytes(&status, used)?)));
    let of_groups = HIERARCHIES.iter().map(|each| each.tightest(root, &groups));
    of_groups
        .chain(of_process)
        .chain([of_machine()])
        .flatten()
        .min()
}

impl Hierarchy {
    /// Of the process's group and those above it. A container sees its own group as the top.
    fn tightest(&self, root: &Path, groups: &str) -> Option<FreeMemory> {
        let own = groups.lines().find_map(|line| {
            let (controllers, path) = line.split_once(':')?.1.split_once(':')?;
            let is_this = controllers.split(',').any(|each| each == self.controller);
            is_this.then(|| Path::new(path.trim_start_matches('/')))
        })?;
        let top = root.join("sys/fs/cgroup").join(self.controller);
        let each = own.ancestors().filter_map(|group| {
            let read = |name: &str| fs::read_to_string(top.join(group).join(name)).ok();
            let limit = figure(&read(self.limit)?, "")?;
            let (usage, statistics) = (figure(&read(self.usage)?, "")?, read("memory.stat")?);
            let cached = self
                .cached
                .iter()
                .filter_map(|key| figure(&statistics, key));
            Some(left_of(limit, usage.saturating_sub(cached.sum())))
        });
        each.min()
    }
}

fn left_of(limit: u64, used: u64) -> FreeMemory {
    FreeMemory {
        free: limit.saturating_sub(used),
        limit,
    }
}

/// The number after `key` at the start of a line. `None` for a word such as `unlimited`.
fn figure(text: &str, key: &str) -> Option<u64> {
    let rest = text.lines().find_map(|line| line.strip_prefix(key))?;
    rest.split_whitespace().next()?.parse().ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    const MACHINE: (&str, &str) = (
        "proc/meminfo",
        "MemTotal: 900 kB\nMemAvailable: 500 kB\nSwapFree: 100 kB\n",
    );

    fn free_with(files: &[(&str, &str)]) -> Option<u64> {
        let root = tempfile::tempdir().unwrap();
        for (name, text) in files {
            let path = root.path().join(name);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, text).unwrap();
        }
        under(root.path()).map(|memory| memory.free)
    }

    #[test]
    fn the_machine_and_the_address_space_are_limits() {
        assert_eq!(free_with(&[]), None);
        assert_eq!(free_with(&[MACHINE]), Some(600 << 10));
        let limits = "Max data size   unlimited   unlimited   bytes\n\
                      Max address space   5120   unlimited   bytes\n";
        let status = ("proc/self/status", "VmSize:\t 2 kB\nVmData:\t 1 kB\n");
        let free = free_with(&[MACHINE, ("proc/self/limits", limits), status]);
        assert_eq!(free, Some(3072));
    }

    #[test]
    fn a_group_above_limits_too_and_its_cache_is_free() {
        let free = free_with(&[
            MACHINE,
            ("proc/self/cgroup", "0::/job/step\n"),
            ("sys/fs/cgroup/job/step/memory.max", "max\n"),
            ("sys/fs/cgroup/job/memory.max", "2000\n"),
            ("sys/fs/cgroup/job/memory.current", "1900\n"),
            (
                "sys/fs/cgroup/job/memory.stat",
                "anon 400\ninactive_file 1000\nactive_file 500\n",
            ),
        ]);
        assert_eq!(free, Some(1600));
    }

    #[test]
    fn a_container_of_version_1_sees_its_group_at_the_top() {
        let free = free_with(&[
            MACHINE,
            ("proc/self/cgroup", "5:cpu:/\n4:memory:/docker/1f\n0::/\n"),
            ("sys/fs/cgroup/memory/memory.limit_in_bytes", "2000\n"),
            ("sys/fs/cgroup/memory/memory.usage_in_bytes", "700\n"),
            (
                "sys/fs/cgroup/memory/memory.stat",
                "total_inactive_file 200\n",
            ),
        ]);
        assert_eq!(free, Some(1500));
    }
}
