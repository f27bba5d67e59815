//! `cargo xtask bench --files`: each file of a folder loaded once, as a user does.

use std::collections::HashMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Stdio;

use anyhow::{Context, Result, ensure};

use super::library::{Library, Runner};
use super::tables::{table, times};
use super::{Args, jobs};

/// One load by one library.
#[derive(Clone, Copy)]
struct Load {
    seconds: f64,
    elements: u64,
}

/// The seconds that each file took.
type Times = Vec<f64>;

pub fn run(args: &Args, sources: &Path) -> Result<()> {
    let runners = (args.libraries())
        .filter(|library| matches!(library, Library::Ours | Library::Libmatio | Library::Scipy))
        .map(|library| Runner::build(library, sources, &args.python))
        .collect::<Result<Vec<_>>>()?;
    ensure!(
        runners.len() > 1,
        "--files needs libmatio or scipy as a peer"
    );
    let mut files = Vec::new();
    for folder in &args.files {
        find_files(folder, &mut files)
            .with_context(|| format!("cannot list {}", folder.display()))?;
    }
    files.sort();
    let found = files.len();
    let files = loaded_whole_by_all(&runners, files)?;
    ensure!(
        !files.is_empty(),
        "no file is loaded whole by every library"
    );

    let all = median_times(&runners, args.rounds, &files)?;
    let (ours, peers) = (&all[0], &all[1..]);
    let fastest = |file: usize| peers.iter().map(|peer| peer[file]).fold(f64::MAX, f64::min);
    let fastest = Vec::from_iter((0..files.len()).map(fastest));
    for ((file, ours), peer) in files.iter().zip(ours).zip(&fastest) {
        let [ours, peer] = [ours, peer].map(|seconds| seconds * 1e6);
        eprintln!("{ours:>8.1} µs, peer {peer:>8.1} µs  {}", file.display());
    }
    let head = ["against", "median", "in total", "slower on", "least"];
    let names = Vec::from_iter(runners[1..].iter().map(|peer| peer.library.name()));
    let line = [names.join(" or ")]
        .into_iter()
        .chain(summary(ours, &fastest));
    let lines = [head.map(str::to_owned).to_vec(), line.collect()];
    let title = format!("### Times faster on {} of {found} files", files.len());
    let from_python = jobs::files(args, sources, &files)?;
    args.report(&format!("{title}\n\n{}\n{from_python}", table(&lines)))
}

fn find_files(folder: &Path, found: &mut Vec<PathBuf>) -> Result<()> {
    for entry in fs::read_dir(folder)? {
        let path = entry?.path();
        if path.is_dir() {
            find_files(&path, found)?;
        } else if (path.extension()).is_some_and(|extension| extension.eq_ignore_ascii_case("mat"))
        {
            found.push(path);
        }
    }
    Ok(())
}

/// The files in which every library finds the same number of elements. This also caches them.
fn loaded_whole_by_all(runners: &[Runner], files: Vec<PathBuf>) -> Result<Vec<PathBuf>> {
    let (mut files, mut expected) = (files, HashMap::new());
    for runner in runners {
        let mut loads = Vec::new();
        // A peer may crash on a file, so the rest go to a new process.
        while loads.len() < files.len() {
            loads.extend(load_once(runner, &files[loads.len()..])?);
            loads.extend((loads.len() < files.len()).then_some(None));
        }
        let mut loads = loads.into_iter();
        files.retain(|file| {
            let found = loads.next().flatten().map(|load| load.elements);
            found.is_some() && *expected.entry(file.clone()).or_insert(found) == found
        });
    }
    Ok(files)
}

/// Each library's times, as the median of `rounds`. A round is one process that loads all the files.
fn median_times(runners: &[Runner], rounds: u32, files: &[PathBuf]) -> Result<Vec<Times>> {
    let mut all = vec![vec![Vec::new(); files.len()]; runners.len()];
    for _ in 0..rounds {
        for (runner, times) in runners.iter().zip(&mut all) {
            let loads = Vec::from_iter(load_once(runner, files)?.into_iter().flatten());
            let name = runner.library.name();
            ensure!(
                loads.len() == files.len(),
                "{name} failed on a file that it had loaded"
            );
            for (times, load) in times.iter_mut().zip(loads) {
                times.push(load.seconds);
            }
        }
    }
    let medians = |times: Vec<Vec<f64>>| times.into_iter().map(median).collect();
    Ok(all.into_iter().map(medians).collect())
}

/// One process. It gives fewer results than `files` if it crashes.
fn load_once(runner: &Runner, files: &[PathBuf]) -> Result<Vec<Option<Load>>> {
    let mut command = runner.command();
    let output = command
        .arg("once")
        .args(files)
        .stderr(Stdio::null())
        .output()?;
    let parse = |line: &str| {
        let (seconds, elements) = line.strip_prefix("loaded ")?.split_once(' ')?;
        Some(Load {
            seconds: seconds.parse().ok()?,
            elements: elements.parse().ok()?,
        })
    };
    Ok((String::from_utf8_lossy(&output.stdout).lines())
        .filter(|line| *line == "failed" || line.starts_with("loaded "))
        .map(parse)
        .collect())
}

fn median(mut numbers: Vec<f64>) -> f64 {
    numbers.sort_by(f64::total_cmp);
    (numbers[(numbers.len() - 1) / 2] + numbers[numbers.len() / 2]) / 2.0
}

/// The median ratio, the ratio of the totals, the share of files below 1, and the least ratio.
fn summary(ours: &[f64], peer: &[f64]) -> [String; 4] {
    let ratios = Vec::from_iter(peer.iter().zip(ours).map(|(peer, ours)| peer / ours));
    let slower = ratios.iter().filter(|ratio| **ratio < 1.0).count();
    [
        times(median(ratios.clone())),
        times(peer.iter().sum::<f64>() / ours.iter().sum::<f64>()),
        format!("{:.1}%", 100.0 * slower as f64 / ratios.len() as f64),
        times(ratios.into_iter().fold(f64::MAX, f64::min)),
    ]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn one_large_file_moves_the_total_but_not_the_median() {
        let line = summary(&[1.0, 1.0, 1.0, 10.0], &[0.5, 2.0, 3.0, 124.5]);
        assert_eq!(line, ["2.50×", "10.0×", "25.0%", "0.500×"]);
    }
}
