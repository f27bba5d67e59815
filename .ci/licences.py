#!/usr/bin/env python3
"""Writes the licences of all that is linked into `mat` and the Python package, beside our own.

Every notice in a crate is copied as it is. A tool that goes by the licence which a crate declares
would miss those of its fonts and of its C library.
"""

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
NOTICE = re.compile(r"((un)?licen[cs]e|copying|copyright|notice)(?!.*\.rs$)", re.IGNORECASE)
RULE = "=" * 80
INTRODUCTION = """\
The command `mat` and the Python package mat-runtime contain the Rust crates below, with their fonts
and C libraries. Where a crate offers a choice of licences, all are shown. A notice may also cover
parts of a crate that are left out. Rust's standard library is in LICENSE-RUST.html.
"""


def output_of(*command: str) -> str:
    return subprocess.check_output(command, cwd=ROOT, encoding="utf-8")


def linked_crates() -> dict[str, tuple[str, Path]]:
    """By name and version: what its manifest says of its licence, and its folder."""
    crates = {}
    targets = [f"--target={target}" for target in TARGETS]
    for build in BUILDS:
        options = ["--edges=normal,no-proc-macro", "--prefix=none", "--color=never", *targets]
        tree = output_of("cargo", "tree", "--locked", *options, *build)
        linked = {" ".join(line.split()[:2]) for line in tree.splitlines()}
        metadata = output_of("cargo", "metadata", "--locked", "--format-version=1", *build)
        for package in json.loads(metadata)["packages"]:
            name = f"{package['name']} v{package['version']}"
            if name in linked and package["source"]:
                facts = [package["license"], *package["authors"], package["repository"]]
                crates[name] = ", ".join(filter(None, facts)), Path(package["manifest_path"]).parent
    return crates


def main() -> None:
    lines = [INTRODUCTION]
    places_of: defaultdict[str, list[str]] = defaultdict(list)
    for name, (facts, folder) in sorted(linked_crates().items()):
        lines.append(f"{name}: {facts}")
        for path in sorted(folder.rglob("*")):
            place = path.relative_to(folder)
            if NOTICE.match(path.name) and path.is_file() and place.parts[0] != "tests":
                text = path.read_text(encoding="utf-8", errors="replace").strip("\n")
                places_of[text].append(f"{name}: {place.as_posix()}")
    for text, places in places_of.items():
        lines += ["", RULE, *places, RULE, text]
    (ROOT / "LICENSE-THIRD-PARTY.txt").write_text("\n".join(lines) + "\n", encoding="utf-8")
    rust = Path(output_of("rustc", "--print", "sysroot").strip())
    shutil.copyfile(rust / "share/doc/rust/COPYRIGHT-library.html", ROOT / "LICENSE-RUST.html")


if __name__ == "__main__":
    main()
