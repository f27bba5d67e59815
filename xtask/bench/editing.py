"""Time and peak memory of `mat set` on files of 1 GB, beside copying and syncing each.

editing.py MAT FOLDER, where MAT is a release build of the command. It needs GNU time.
"""

import subprocess
import sys
from pathlib import Path

import numpy as np
import scipy.io
from signals import measure

VARIABLES, NUMBERS = 100, 1_300_000


def make(mat: str, path: Path, version: str, in_structs: bool) -> None:
    random = np.random.default_rng(1)
    arrays = {f"run{number}": random.standard_normal(NUMBERS) for number in range(VARIABLES)}
    source = path.with_name("source.mat")
    scipy.io.savemat(
        source, {name: {"volts": x} if in_structs else x for name, x in arrays.items()}
    )
    subprocess.run([mat, "convert", source, path, "--format", version], check=True)
    subprocess.run([mat, "set", path, "config=struct('rate', 1000, 'rig', \"A\")"], check=True)
    source.unlink()


def main(mat: str, folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    copy = folder / "copy.mat"
    for version in ["6", "7", "7.3"]:
        for kind, element in [("arrays", "run50(7)"), ("structs", "run50.volts(7)")]:
            path = folder / f"{kind}.mat"
            make(mat, path, version, kind == "structs")
            print(f"| {kind}, version {version}, {path.stat().st_size / 1e6:.0f} MB | s | MB |")
            measure("copy and sync", ["dd", f"if={path}", f"of={copy}", "bs=1M", "conv=fsync"])
            for target in ["config.rate", element]:
                measure(target, [mat, "set", path, f"{target}=2000"])
            path.unlink()
    copy.unlink()


if __name__ == "__main__":
    main(sys.argv[1], Path(sys.argv[2]))
