#!/usr/bin/env python3
"""Writes the licences of all that is linked into `mat` and the Python package, beside our own.

With `--web FOLDER`, it writes those of the viewer and the npm package into that folder.

Every notice in a crate is copied as it is. A tool that goes by the licence which a crate declares
would miss those of its fonts and of its C library.
"""

import argparse
import json
import re
import shutil
import subprocess
from collections import defaultdict
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
BUILDS = [
    ["--manifest-path", "mat-runtime/Cargo.toml", "--features", "cli"],
    ["--manifest-path", "mat-runtime/python/Cargo.toml"],
]
TARGETS = ["x86_64-unknown-linux-gnu", "aarch64-apple-darwin", "x86_64-pc-windows-msvc"]
WEB_BUILDS = [["--manifest-path", "mat-runtime/web/Cargo.toml"]]
WEB_TARGETS = ["wasm32-unknown-unknown"]
NOTICE = re.compile(r"((un)?licen[cs]e|copying|copyright|notice)(?!.*\.rs$)", re.IGNORECASE)
RULE = "=" * 80
INTRODUCTION = """\
This build of mat-runtime contains the Rust crates below, with their fonts and C libraries. Where a
crate offers a choice of licences, all are shown. A notice may also cover parts of a crate that are
left out. Rust's standard library is in LICENSE-RUST.html.
"""


def output_of(*command: str) -> str:
    return subprocess.check_output(command, cwd=ROOT, encoding="utf-8")


def linked_crates(builds: list[list[str]], platforms: list[str]) -> dict[str, tuple[str, Path]]:
    """By name and version: what its manifest says of its licence, and its folder."""
    crates = {}
    targets = [f"--target={target}" for target in platforms]
    filters = [f"--filter-platform={target}" for target in platforms]
    for build in builds:
        options = ["--edges=normal,no-proc-macro", "--prefix=none", "--color=never", *targets]
        tree = output_of("cargo", "tree", "--locked", *options, *build)
        linked = {" ".join(line.split()[:2]) for line in tree.splitlines()}
        metadata = output_of(
            "cargo", "metadata", "--locked", "--format-version=1", *filters, *build
        )
        for package in json.loads(metadata)["packages"]:
            name = f"{package['name']} v{package['version']}"
            if name in linked and package["source"]:
                facts = [package["license"], *package["authors"], package["repository"]]
                crates[name] = ", ".join(filter(None, facts)), Path(package["manifest_path"]).parent
    return crates


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--web", type=Path, metavar="FOLDER")
    web = parser.parse_args().web
    crates = linked_crates(WEB_BUILDS, WEB_TARGETS) if web else linked_crates(BUILDS, TARGETS)
    out = web or ROOT
    lines = [INTRODUCTION]
    places_of: defaultdict[str, list[str]] = defaultdict(list)
    for name, (facts, folder) in sorted(crates.items()):
        lines.append(f"{name}: {facts}")
        for path in sorted(folder.rglob("*")):
            place = path.relative_to(folder)
            if NOTICE.match(path.name) and path.is_file() and place.parts[0] != "tests":
                text = path.read_text(encoding="utf-8", errors="replace").strip("\n")
                places_of[text].append(f"{name}: {place.as_posix()}")
    for text, places in places_of.items():
        lines += ["", RULE, *places, RULE, text]
    (out / "LICENSE-THIRD-PARTY.txt").write_text("\n".join(lines) + "\n", encoding="utf-8")
    rust = Path(output_of("rustc", "--print", "sysroot").strip())
    shutil.copyfile(rust / "share/doc/rust/COPYRIGHT-library.html", out / "LICENSE-RUST.html")


if __name__ == "__main__":
    main()
