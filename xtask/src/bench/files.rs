//! `cargo xtask bench --files`: each file of a folder loaded once, as a user does.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Stdio;

use anyhow::{Context, Result, ensure};

use super::Args;
use super::library::{Library, Runner};
use super::tables::{table, times};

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

    let together = median_times(&runners, args.rounds, &files, files.len())?;
    // Starting Python would take far longer than any of the loads.
    let compiled = runners
        .iter()
        .filter(|runner| runner.library != Library::Scipy);
    let apart = median_times(compiled, args.rounds, &files, 1)?;

    let head = [
        "loaded",
        "against",
        "median",
        "in total",
        "slower on",
        "least",
    ];
    let mut lines = vec![head.map(str::to_owned).to_vec()];
    for (measure, times) in [
        ("all in one process", together),
        ("in a new process each", apart),
    ] {
        let [(_, ours), peers @ ..] = &times[..] else {
            continue;
        };
        if peers.is_empty() {
            continue;
        }
        let fastest = |file: usize| {
            peers
                .iter()
                .map(|peer| peer.1[file])
                .fold(f64::MAX, f64::min)
        };
        let fastest = Vec::from_iter((0..files.len()).map(fastest));
        for ((file, ours), peer) in files.iter().zip(ours).zip(&fastest) {
            let [ours, peer] = [ours, peer].map(|seconds| seconds * 1e6);
            eprintln!(
                "{measure}: {ours:>8.1} µs, peer {peer:>8.1} µs  {}",
                file.display()
            );
        }
        let names = Vec::from_iter(peers.iter().map(|peer| peer.0.name()));
        let labels = [measure.to_owned(), names.join(" or ")];
        lines.push(labels.into_iter().chain(summary(ours, &fastest)).collect());
    }
    let title = format!("### Times faster on {} of {found} files", files.len());
    args.report(&format!("{title}\n\n{}", table(&lines)))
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
fn loaded_whole_by_all(runners: &[Runner], mut files: Vec<PathBuf>) -> Result<Vec<PathBuf>> {
    let mut expected: Option<Vec<u64>> = None;
    for runner in runners {
        let mut loads = Vec::new();
        // A peer may crash on a file, so the rest go to a new process.
        while loads.len() < files.len() {
            loads.extend(load_once(runner, &files[loads.len()..])?);
            loads.extend((loads.len() < files.len()).then_some(None));
        }
        let kept =
            (files.into_iter().zip(loads).enumerate()).filter_map(|(index, (file, load))| {
                let elements = load?.elements;
                let is_whole = expected.as_ref().is_none_or(|all| all[index] == elements);
                is_whole.then_some((file, elements))
            });
        let elements;
        (files, elements) = kept.unzip();
        expected = Some(elements);
    }
    Ok(files)
}

/// Each library's times, as the median of `rounds`, with `per_process` files in a process.
fn median_times<'a>(
    runners: impl IntoIterator<Item = &'a Runner>,
    rounds: u32,
    files: &[PathBuf],
    per_process: usize,
) -> Result<Vec<(Library, Times)>> {
    let none = vec![Vec::new(); files.len()];
    let mut all = Vec::from_iter(runners.into_iter().map(|runner| (runner, none.clone())));
    for _ in 0..rounds {
        for (first, batch) in (0..).step_by(per_process).zip(files.chunks(per_process)) {
            for (runner, times) in &mut all {
                let loads = Vec::from_iter(load_once(runner, batch)?.into_iter().flatten());
                let name = runner.library.name();
                ensure!(
                    loads.len() == batch.len(),
                    "{name} failed on a file that it had loaded"
                );
                for (times, load) in times[first..].iter_mut().zip(loads) {
                    times.push(load.seconds);
                }
            }
        }
    }
    let medians = |times: Vec<Vec<f64>>| times.into_iter().map(median).collect();
    Ok((all.into_iter())
        .map(|(runner, times)| (runner.library, medians(times)))
        .collect())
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
