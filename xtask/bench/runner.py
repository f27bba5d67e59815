"""Time a Python library. The arguments after the first are those of harness/src/lib.rs.

runner.py scipy|compat|mat-io|python load|save FILE REPEATS SECONDS FORMAT OUTPUT
runner.py scipy once FILE...
"""

import math
import resource
import sys
import time
import warnings
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import scipy.io
import scipy.sparse

Variables = dict[str, Any]
Library = tuple[Callable[[str], Variables], Callable[[str, Variables], None]]


# The benchmark installs our package here.
sys.path.insert(0, str(Path(__file__).parent / "target" / "python"))


def use_scipy(version: str, module: Any = scipy.io) -> Library:
    def save(path: str, variables: Variables) -> None:
        if version == "7.3":
            sys.exit("scipy does not write version 7.3")
        module.savemat(path, variables, do_compression=version == "7")

    # With `spmatrix`, compressed columns would be converted to another layout.
    return lambda path: module.loadmat(path, spmatrix=False), save


def use_mat_io(version: str) -> Library:
    import matio  # Here, so that pandas does not count towards scipy's memory.

    def save(path: str, variables: Variables) -> None:
        container = "v7.3" if version == "7.3" else "v7"
        matio.save_to_mat(path, variables, version=container, do_compression=version != "6")

    return lambda path: matio.load_from_mat(path, spmatrix=False), save


def use_compat(version: str) -> Library:
    from mat_runtime import compat

    return use_scipy(version, compat)


def use_ours(version: Any) -> Library:
    import mat_runtime

    return mat_runtime.load, lambda path, variables: mat_runtime.save(path, variables, version)


def count(value: Any) -> int:
    if isinstance(value, str):
        return len(value)
    if scipy.sparse.issparse(value):
        return int(value.nnz)
    if not isinstance(value, np.ndarray):
        return math.prod(getattr(value, "shape", [0]))
    if value.dtype.names:
        return sum(count(value[name]) for name in value.dtype.names)
    if value.dtype.kind == "O":
        return sum(map(count, value.flat))
    return sum(map(len, value.flat)) if value.dtype.kind == "U" else value.size


def timed(work: Callable[[], Any]) -> tuple[Any, float]:
    start = time.perf_counter()
    result = work()
    return result, time.perf_counter() - start


def without_extras(variables: Variables) -> Variables:
    return {name: value for name, value in variables.items() if not name.startswith("__")}


def load_each_once(paths: list[str]) -> None:
    warnings.simplefilter("ignore")
    for path in paths:
        try:
            # With `mat_dtype`, numbers get their MATLAB class, as they do from the other libraries.
            variables, seconds = timed(partial(scipy.io.loadmat, path, mat_dtype=True))
        except Exception:
            print("failed", flush=True)
            continue
        elements = sum(map(count, without_extras(variables).values()))
        print("loaded", seconds, elements, flush=True)
        variables.clear()


def main() -> None:
    if sys.argv[1:3] == ["scipy", "once"]:
        load_each_once(sys.argv[3:])
        return
    library, operation, path, repeats, budget, version, output = sys.argv[1:]
    libraries: dict[str, Callable[[str], Library]]
    libraries = {"scipy": use_scipy, "compat": use_compat, "mat-io": use_mat_io, "python": use_ours}
    load, save = libraries[library](version)
    variables, seconds = timed(lambda: load(path))
    if sys.platform == "linux":
        print("peak_kib", resource.getrusage(resource.RUSAGE_SELF).ru_maxrss)
    variables = without_extras(variables)
    print("elements", sum(map(count, variables.values())))
    spent = 0.0
    for repeat in range(int(repeats)):
        if operation == "save":
            Path(output).unlink(missing_ok=True)
            seconds = timed(lambda: save(output, variables))[1]
        elif repeat > 0:
            variables.clear()
            seconds = timed(lambda: load(path))[1]
        print("seconds", seconds, flush=True)
        spent += seconds
        if spent >= float(budget):
            break


if __name__ == "__main__":
    main()
