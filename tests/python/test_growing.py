"""Appending in place, and arrays whose length is not known in advance."""

import errno
import itertools
import os
import signal
import subprocess
import sys
import threading
import warnings

import h5py
import mat_runtime
import numpy as np
import pytest
import scipy.io
from mat_runtime import Blocks, MatError
from numpy.testing import assert_array_equal

only_linux = pytest.mark.skipif(sys.platform != "linux", reason="needs LD_PRELOAD")
in_place_versions = pytest.mark.parametrize("version", ["4", "6", "7"])

APPEND = """
import sys, numpy, mat_runtime
new = numpy.random.default_rng(1).random(int(sys.argv[2]))
mat_runtime.append(sys.argv[1], {"new": new}, in_place=True)
"""


@pytest.fixture(scope="module")
def append_with_fault(root, tmp_path_factory):
    library = tmp_path_factory.mktemp("shim") / "failing.so"
    source = root / "tests" / "interop" / "failing_calls.c"
    subprocess.run(["cc", "-shared", "-fPIC", "-o", library, source], check=True)

    def run(path, count, call, number, after=0):
        fault = {"FAILING_CALL": call, "FAILING_ERRNO": str(number), "FAILING_AFTER": str(after)}
        command = [sys.executable, "-B", "-c", APPEND, path, str(count)]
        environment = os.environ | fault | {"LD_PRELOAD": str(library)}
        return subprocess.run(command, env=environment, capture_output=True, text=True, check=False)

    return run


@in_place_versions
def test_a_logging_loop_grows_one_file_that_scipy_reads(tmp_path, version):
    path = tmp_path / "log.mat"
    mat_runtime.save(path, {"rig": "A"}, version)
    identity = path.stat().st_ino
    for step in range(1, 30):
        mat_runtime.append(path, {f"step{step}": np.arange(step * 50) / 3}, in_place=True)
        assert path.stat().st_ino == identity
    loaded = scipy.io.loadmat(path)
    for step in range(1, 30):
        assert_array_equal(loaded[f"step{step}"][0], np.arange(step * 50) / 3)


@only_linux
@in_place_versions
@pytest.mark.parametrize(("count", "writes"), [(3, 1), (200_000, 4)])
@pytest.mark.parametrize("number", [errno.ENOSPC, 0], ids=["full disk", "kill"])
def test_a_fault_in_any_write_loses_nothing(
    tmp_path, append_with_fault, version, count, writes, number
):
    path = tmp_path / "log.mat"
    mat_runtime.save(path, {"old": 1.5}, version)
    before = path.read_bytes()
    for after in itertools.count():
        path.write_bytes(before)
        done = append_with_fault(path, count, "write", number, after)
        if done.returncode == 0:
            break
        if number:
            assert os.strerror(number) in done.stderr
            assert path.read_bytes() == before
        else:
            assert done.returncode == -signal.SIGKILL
            with warnings.catch_warnings(action="ignore"):
                assert mat_runtime.load(path) == {"old": 1.5}
                mat_runtime.append(path, {"next": 2.5}, in_place=True)
            assert [name for name, _, _ in scipy.io.whosmat(path)] == ["old", "next"]
    assert after == writes
    assert mat_runtime.load(path)["new"].size == count


@only_linux
@pytest.mark.parametrize(("call", "count"), [("close", 3), ("fsync", 3), ("fsync", 200_000)])
def test_a_late_error_takes_the_append_back(tmp_path, append_with_fault, call, count):
    path = tmp_path / "log.mat"
    mat_runtime.save(path, {"old": 1.5})
    before = path.read_bytes()
    assert os.strerror(errno.EDQUOT) in append_with_fault(path, count, call, errno.EDQUOT).stderr
    assert path.read_bytes() == before


@pytest.mark.parametrize("shape", [(3, 5), (2, 700_001), (200, 101, 7)])
@pytest.mark.parametrize("dtype", ["f8", ">i2", "bool"])
def test_blocks_join_along_their_last_axis(tmp_path, shape, dtype):
    path = tmp_path / "log.mat"
    whole = np.random.default_rng(1).integers(0, 3, shape).astype(dtype)
    mat_runtime.save(path, {"x": Blocks(np.array_split(whole, 6, axis=-1)), "y": 1.5}, "7.3")
    assert_array_equal(mat_runtime.load(path)["x"], whole)
    with h5py.File(path) as file:
        assert_array_equal(file["x"][()].T, whole)


def test_hdf5_finds_every_chunk_of_a_deep_tree(tmp_path):
    path, columns = tmp_path / "log.mat", 64 * 64 + 3
    blocks = (np.full((8192, 1), index / 2) for index in range(columns))
    mat_runtime.save(path, {"x": Blocks(blocks)}, "7.3")
    with h5py.File(path) as file:
        assert file["x"].id.get_num_chunks() > 64 * 64
        assert_array_equal(file["x"][:, 5], np.arange(columns) / 2)
        assert_array_equal(file["x"][-1], np.full(8192, (columns - 1) / 2))


def test_numbers_make_a_row_and_come_from_the_callers_thread(tmp_path):
    def readings():
        for number in range(4):
            threads.add(threading.get_ident())
            yield number / 2

    path, threads = tmp_path / "log.mat", set()
    mat_runtime.save(path, {"none": Blocks([])}, "7.3")
    mat_runtime.append(path, {"x": Blocks(readings())})
    loaded = mat_runtime.load(path)
    assert_array_equal(np.ravel(loaded["x"]), [0, 0.5, 1, 1.5])
    assert (loaded["none"].size, threads) == (0, {threading.get_ident()})


def _failing_sensor():
    yield np.zeros((2, 50_000))
    raise ConnectionError("the sensor is gone")


@pytest.mark.parametrize(
    ("value", "version", "kind", "words"),
    [
        (Blocks(_failing_sensor()), "7.3", ConnectionError, "sensor"),
        (Blocks([np.zeros((2, 1)), np.zeros((3, 1))]), "7.3", ValueError, "block 2"),
        (Blocks([1, 1.5]), "7.3", ValueError, "block 2"),
        (Blocks([1j]), "7.3", TypeError, "real numbers"),
        ({"inner": Blocks([1.5])}, "7.3", TypeError, "whole variable"),
        (Blocks([1.5]), "7", MatError, "7.3"),
    ],
)
def test_bad_blocks_leave_the_old_file(tmp_path, value, version, kind, words):
    path = tmp_path / "log.mat"
    path.write_text("old")
    with pytest.raises(kind, match=words):
        mat_runtime.save(path, {"x": value}, version)
    assert (path.read_text(), os.listdir(tmp_path)) == ("old", ["log.mat"])
