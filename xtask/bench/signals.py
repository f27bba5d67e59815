"""Time and peak memory of `mat signals` on files of 1 GB, beside DyMat and h5py.

signals.py MAT FOLDER, where MAT is a release build of the command. It needs GNU time.
"""

import shutil
import struct
import subprocess
import sys
from pathlib import Path
from typing import Any, BinaryIO

import h5py
import numpy as np

VARIABLES, COLUMNS, TIMES = 100_000, 10_000, 25_000
STREAMED = 41_666_667
SMALL_STREAM = Path(__file__).parents[2] / "tests/fixtures/faults/sigstream_signal.mat"
FORMATS = ["csv", "parquet", "npz", "json", "mat"]

DYMAT = "import DyMat, sys; DyMat.DyMatFile(sys.argv[1]).data('plant.circuit[0].v7').sum()"
H5PY = "import h5py, sys; [h5py.File(sys.argv[1])[f'#sigstream#/{n}/#data#'][:] for n in '01']"


def start_matrix(file: BinaryIO, name: str, kind: int, rows: int, columns: int) -> None:
    file.write(struct.pack("<5i", kind, rows, columns, 0, len(name) + 1) + name.encode() + b"\0")


def put_matrix(file: BinaryIO, name: str, kind: int, matrix: Any) -> None:
    start_matrix(file, name, kind, *matrix.shape)
    file.write(matrix.tobytes("F"))


def letters(rows: list[str], width: int) -> Any:
    padded = b"".join(row.ljust(width).encode() for row in rows)
    return np.frombuffer(padded, np.uint8).reshape(-1, width)


def make_result(
    path: Path, variables: int = VARIABLES, columns: int = COLUMNS, times: int = TIMES
) -> None:
    """As Dymola writes it: singles, time after time. Further variables are aliases."""
    text, integers, singles = 51, 20, 10
    numbers = range(1, variables)
    names = ["Time", *(f"plant.circuit[{number // 100}].v{number}" for number in numbers)]
    descriptions = ["Time in [s]", *(f"Potential at pin {number % 500} [V]" for number in numbers)]
    places = [[0, 1, 0, -1], *([2, 2 + number % (columns - 1), 0, -1] for number in numbers)]
    with path.open("wb") as file:
        put_matrix(file, "Aclass", text, letters(["Atrajectory", "1.1", "", "binTrans"], 11))
        put_matrix(file, "name", text, letters(names, 60).T)
        put_matrix(file, "description", text, letters(descriptions, 130).T)
        put_matrix(file, "dataInfo", integers, np.array(places, "<i4").T)
        start_matrix(file, "data_2", singles, columns, times)
        for some in np.array_split(np.arange(times), 100):
            block = np.sin(np.outer(some, np.arange(columns)) * 1e-6)
            block[:, 0] = some
            file.write(block.astype("<f4").tobytes())


def make_stream(path: Path) -> None:
    """One signal of two doubles, whose times are in record 0."""
    shutil.copyfile(SMALL_STREAM, path)
    times = np.arange(STREAMED) * 1e-3
    with h5py.File(path, "r+") as file:
        for number, samples in enumerate([times, np.stack([np.sin(times), np.cos(times)], 1)]):
            record = file[f"#sigstream#/{number}"]
            del record["#data#"]
            record.create_dataset("#data#", data=samples.view(np.uint8).ravel(), chunks=(32768,))
            record["#length#"][...] = STREAMED


def measure(label: str, command: list[object]) -> None:
    timed = ["time", "--format=%e %M", *map(str, command)]
    quiet: dict[str, Any] = {"stdout": subprocess.DEVNULL, "stderr": subprocess.PIPE}
    runs = [subprocess.run(timed, check=True, **quiet).stderr.split()[-2:] for _ in range(3)]
    seconds, peak = min(float(run[0]) for run in runs), max(int(run[1]) for run in runs)
    print(f"| {label} | {seconds:.2f} | {peak * 1024 / 1e6:.0f} |", flush=True)


def main(mat: str, folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    for kind, make, name, size, peer, script in [
        ("Modelica", make_result, "v7", TIMES * 16, "DyMat", DYMAT),
        ("stream", make_stream, "level", STREAMED * 24, "h5py", H5PY),
    ]:
        if not (path := folder / f"{kind}.mat").exists():
            make(path)
        print(f"| {kind}, a signal of {size / 1e6:.1f} MB | s | MB |")
        measure("list", [mat, "signals", path])
        for extension in FORMATS:
            output = folder / f"out.{extension}"
            measure(f".{extension}", [mat, "signals", path, name, "--force", "-o", output])
            output.unlink()
        measure(peer, [sys.executable, "-c", script, path])


if __name__ == "__main__":
    main(sys.argv[1], Path(sys.argv[2]))
