"""Time the jobs that users of Python wait for, each beside its peer. It prints Markdown tables.

jobs.py slices FOLDER, where FOLDER has the workloads signal and signal73
jobs.py growth FOLDER
jobs.py files ROUNDS FILE...
"""

import shutil
import statistics
import sys
import tempfile
import warnings
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import Any

import h5py
import mat_runtime
import numpy as np
import scipy.io
from mat_runtime import compat
from runner import timed
from signals import make_result

REPEATS = 7
ALL = slice(None)
Key = tuple[int | slice, int | slice]


def best(work: Callable[[], object], repeats: int = REPEATS) -> float:
    return min(timed(work)[1] for _ in range(repeats))


def print_table(title: str, head: Sequence[str], rows: Sequence[Sequence[str]]) -> None:
    rule = ["---", *["---:"] * (len(head) - 1)]
    print(f"### {title}\n", *(f"| {' | '.join(row)} |" for row in [head, rule, *rows]), sep="\n")
    print(flush=True)


def our_slices(path: Path, name: str, keys: Sequence[Key]) -> list[Any]:
    with mat_runtime.open(path) as file:
        array = file[name]
        return [array[key] for key in keys]


def h5py_slices(path: Path, name: str, keys: Sequence[Key]) -> list[Any]:
    with h5py.File(path) as file:
        array = file[name.replace(".", "/")]
        return [array[column, row] for row, column in keys]


def scipy_slices(path: Path, name: str, keys: Sequence[Key]) -> list[Any]:
    variable, *fields = name.split(".")
    array = scipy.io.loadmat(path)[variable]
    for field in fields:
        array = array[0, 0][field]
    return [array[key] for key in keys]


def slices(folder: Path, scratch: Path) -> None:
    """Each time includes opening the file, so nothing is left over from the repeat before."""
    x = mat_runtime.load(folder / "signal.mat")["x"]
    rows, columns = x.shape
    in_struct = {"run": {"gain": 2.0, "time": np.arange(rows), "volts": x}}
    scipy.io.savemat(scratch / "struct7.mat", in_struct, do_compression=True)
    mat_runtime.save(scratch / "ours.mat", {"x": x}, "7.3")
    mat_runtime.save(scratch / "struct73.mat", in_struct, "7.3")
    random = np.random.default_rng(1)
    jobs: dict[str, list[Key]] = {
        "100 random columns": [(ALL, int(column)) for column in random.integers(columns, size=100)],
        "200 neighbouring columns": [(ALL, (columns // 3 + step) % columns) for step in range(200)],
        "100 random rows": [(int(row), ALL) for row in random.integers(rows, size=100)],
        "every tenth row": [(row, ALL) for row in range(0, rows, 10)],
    }
    lines = []
    for label, path, name, peer in [
        ("`signal`", folder / "signal.mat", "x", scipy_slices),
        ("the same in a struct", scratch / "struct7.mat", "run.volts", scipy_slices),
        ("`signal73`", folder / "signal73.mat", "x", h5py_slices),
        ("the same as we write it", scratch / "ours.mat", "x", h5py_slices),
        ("that in a struct", scratch / "struct73.mat", "run.volts", h5py_slices),
    ]:
        whole = best(partial(mat_runtime.load, path))
        for job, keys in jobs.items():
            # In version 7, each row is a pass through the array.
            if peer is scipy_slices and "row" in job:
                continue
            ours, theirs = (partial(each, path, name, keys) for each in (our_slices, peer))
            if not np.array_equal(ours(), theirs()):
                sys.exit(f"{job} of {path} differ from the peer's")
            own, other = best(ours), best(theirs, 3)
            against = peer.__name__.removesuffix("_slices")
            figures = [f"{own:.3f}", f"{own / whole:.2f}", against, f"{other:.3f}"]
            lines.append([label, job, *figures, f"{other / own:.1f}×"])
    head = ["array", "job", "s", "whole loads", "peer", "its s", "times faster"]
    print_table("Slices from Python, one at a time", head, lines)


def numbered(count: int) -> dict[str, Any]:
    return {f"v{number}": float(number) for number in range(count)}


def read_variables(path: Path, count: int, format: Any) -> Callable[[], object]:
    mat_runtime.save(path, numbered(count), format)
    return lambda: dict(mat_runtime.open(path))


def read_elements(path: Path, count: int, format: Any) -> Callable[[], object]:
    mat_runtime.save(
        path, {"c": [np.full(20, number + 0.5) for number in range(count)] + [""]}, format
    )

    def read() -> object:
        with mat_runtime.open(path) as file:
            return [file[f"c{{{number + 1}}}"] for number in range(count)]

    return read


def read_signals(path: Path, count: int, format: Any) -> Callable[[], object]:
    make_result(path, variables=count + 1, columns=count + 1, times=500)

    def read() -> object:
        with mat_runtime.signals(path) as signals:
            return [signals[name] for name in signals]

    return read


def add_variables(path: Path, count: int, format: Any) -> Callable[[], object]:
    mat_runtime.save(start := path.with_stem("start"), {"first": 0.0}, format)

    def add() -> None:
        with mat_runtime.open(shutil.copy(start, path), "r+") as file:
            for name, value in numbered(count).items():
                file[name] = value

    return add


def growth(scratch: Path) -> None:
    lines = []
    for job, prepare, formats in [
        ("`dict(open(f))`", read_variables, ["7", "7.3"]),
        ('`file["c{k}"]` for each cell', read_elements, ["7", "7.3"]),
        ("`signals[name]` for each of a Modelica result", read_signals, ["4"]),
        ('adding variables to a file opened as `"r+"`', add_variables, ["7", "7.3"]),
    ]:
        for format in formats:
            few, many = (best(prepare(scratch / "x.mat", n, format), 3) for n in (1000, 10_000))
            lines.append([job, format, f"{few:.3f}", f"{many:.3f}", f"{many / few:.1f}"])
    head = ["job", "version", "1,000: s", "10,000: s", "times as long"]
    print_table("Ten times as many, from Python", head, lines)


def files(rounds: int, paths: Sequence[str]) -> None:
    """In a round, each function loads each file once. A file's time is the median of the rounds."""
    warnings.simplefilter("ignore")
    loads: dict[str, Callable[[str], object]]
    loads = {
        "scipy": scipy.io.loadmat,
        "`compat.loadmat`": compat.loadmat,
        "`load`": mat_runtime.load,
    }
    times = [
        [[timed(partial(load, path))[1] for path in paths] for load in loads.values()]
        for _ in range(rounds)
    ]
    peer, *ours = np.median(times, axis=0)
    lines = []
    for name, own in zip(list(loads)[1:], ours, strict=True):
        ratios = peer / own
        median, total = statistics.median(ratios), peer.sum() / own.sum()
        slower, least = f"{np.mean(ratios < 1):.1%}", f"{ratios.min():.2f}×"
        lines.append([name, f"{median:.2f}×", f"{total:.2f}×", slower, least])
    head = ["from Python", "median", "in total", "slower on", "least"]
    print_table("Times faster than `scipy.io.loadmat`", head, lines)


def main(job: str, first: str, *paths: str) -> None:
    if job == "files":
        files(int(first), paths)
        return
    with tempfile.TemporaryDirectory(dir=first) as scratch:
        if job == "slices":
            slices(Path(first), Path(scratch))
        else:
            growth(Path(scratch))


if __name__ == "__main__":
    main(*sys.argv[1:])
