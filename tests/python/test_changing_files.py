"""Several writers of one file, and lazy values of a file that changes."""

import io
import multiprocessing
import os
import pickle
import subprocess
import sys
import tarfile
import warnings
from functools import partial

import fsspec
import h5py
import mat_runtime
import mat_runtime.dask
import numpy as np
import pandas as pd
import pytest
import scipy.io
import xarray as xr
from mat_runtime import MatError
from numpy.testing import assert_array_equal

only_unix = pytest.mark.skipif(sys.platform == "win32", reason="needs flock, fork or links")
replaces_open_file = pytest.mark.skipif(
    sys.platform == "win32", reason="a file that Python has open cannot be replaced"
)
DOUBLE = np.bytes_("double")


@pytest.fixture(autouse=True)
def own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("format", ["4", "7", "7.3"])
def test_the_appends_of_several_processes_all_arrive(format):
    script = """
import sys, numpy, mat_runtime
for number in range(15):
    new = {f"w{sys.argv[1]}_{number}": numpy.ones(700)}
    mat_runtime.append("log.mat", new, in_place=number % 2 == 0)
"""
    mat_runtime.save("log.mat", {"base": 1.0}, format)
    workers = [subprocess.Popen([sys.executable, "-c", script, str(n)]) for n in range(4)]
    assert [worker.wait() for worker in workers] == [0] * 4
    assert len(mat_runtime.load("log.mat")) == 61


@only_unix
def test_a_file_that_libhdf5_has_open_is_not_replaced():
    mat_runtime.save("log.mat", {"a": 1.0}, "7.3")
    with h5py.File("log.mat", "r+") as file:
        for write in (mat_runtime.append, mat_runtime.save):
            with pytest.raises(TimeoutError, match="log.mat: the file is locked"):
                write("log.mat", {"b": 2.0}, lock_timeout=0.05)
        file.create_dataset("c", data=[[3.0]]).attrs["MATLAB_class"] = DOUBLE
    assert (mat_runtime.load("log.mat"), os.listdir()) == ({"a": 1, "c": 3}, ["log.mat"])


@only_unix
@pytest.mark.parametrize("value", ["2.0", "mat_runtime.Blocks([2.0])"])
def test_ctrl_c_ends_the_wait_for_a_lock(python, value):
    script = f"""
import fcntl, os, signal, threading, mat_runtime
held = open("log.mat", "rb")
fcntl.flock(held, fcntl.LOCK_SH)
threading.Timer(0.5, os.kill, [os.getpid(), signal.SIGINT]).start()
try:
    mat_runtime.append("log.mat", {{"b": {value}}}, lock_timeout=float("inf"))
except KeyboardInterrupt:
    print(list(mat_runtime.load("log.mat")))
"""
    mat_runtime.save("log.mat", {"a": 1.0}, "7.3")
    assert python(script) == "['a']\n"


@pytest.mark.parametrize("level", [None, 0])
def test_an_append_keeps_datasets_extensible(level):
    limits = {"log": (None, 3), "s/inner": (9, None), "wide": (None, None)}
    mat_runtime.save("log.mat", {"a": np.ones((2, 2))}, "7.3")
    with h5py.File("log.mat", "r+") as file:
        file.create_group("s").attrs["MATLAB_class"] = np.bytes_("struct")
        for (name, limit), shape in zip(limits.items(), [(5, 3), (4, 1), (300, 200)], strict=True):
            made = file.create_dataset(name, data=np.ones(shape), maxshape=limit)
            made.attrs["MATLAB_class"] = DOUBLE
    mat_runtime.append("log.mat", {"b": 2.0}, compression_level=level)
    with h5py.File("log.mat", "r+") as file:
        assert {name: file[name].maxshape for name in limits} == limits
        assert file["a"].maxshape == (2, 2)
        file["log"].resize(7, axis=0)
        file["log"][5:] = 2
    assert mat_runtime.load("log.mat")["log"][0].tolist() == [1] * 5 + [2] * 2


@pytest.mark.parametrize(
    ("change", "named"),
    [
        (lambda file: file.attrs.create("author", "A"), 'the attribute "author" of /;'),
        (lambda file: file["s/x"].attrs.create("units", 1), 'the attribute "units" of /s/x'),
        (lambda file: file["#refs#/b"].attrs.create("note", 1), '"note" of /#refs#/b'),
        (lambda file: file.__setitem__("kind", np.dtype("f4")), "the named type /kind"),
        (lambda file: file.create_dataset("v", (4,), "f8", maxshape=(None,)), "/v to grow"),
    ],
)
def test_an_append_names_what_it_would_lose(change, named):
    mat_runtime.save("log.mat", {"s": {"x": 1.0}, "c": ["a", "b"]}, "7.3")
    with h5py.File("log.mat", "r+") as file:
        change(file)
    with pytest.raises(MatError, match=f"would lose .*{named}"):
        mat_runtime.append("log.mat", {"b": 2.0})
    assert "b" not in mat_runtime.open("log.mat")


def write(target, number, count):
    """Two of these differ in one element, which no sample of the bytes has."""
    x = np.ones((count, 4))
    x[count // 2, 1] = number
    scipy.io.savemat(target, {"x": x, "s": {"v": x}})


def pickled(value):
    data = pickle.dumps(value)
    return lambda: pickle.loads(data)


LAZY = {
    "open": lambda source: mat_runtime.open(source)["x"].__array__,
    "path": lambda source: partial(mat_runtime.open(source).__getitem__, "s.v"),
    "pickle": lambda source: pickled(mat_runtime.open(source)["x"]),
    "dask": lambda source: mat_runtime.dask.read_array(source, "x").compute,
    "xarray": lambda source: xr.open_dataset(source, engine="mat")["x"].to_numpy,
}


def assert_old_or_refused(read):
    try:
        assert np.max(read()) == 1
    except MatError as error:
        assert "has changed since it was opened" in str(error)


@pytest.mark.parametrize("count", [10, 20_000])
@pytest.mark.parametrize(
    "kind", ["path", pytest.param("replaced", marks=replaces_open_file), "file", "bytes", "url"]
)
@pytest.mark.parametrize("lazy", LAZY)
def test_a_lazy_value_never_gives_the_numbers_of_a_later_file(lazy, kind, count, tmp_path):
    url, memory = f"memory://{tmp_path.name}/a.mat", io.BytesIO()

    def store(number):
        memory.seek(0)
        write(memory, number, count)
        fsspec.filesystem("memory").pipe(url, memory.getvalue())
        write("b.mat" if kind == "replaced" else "a.mat", number, count)
        if kind == "replaced":
            os.replace("b.mat", "a.mat")

    store(1)
    with open("a.mat", "rb") as stream:
        source = {"file": stream, "bytes": memory, "url": url}.get(kind, "a.mat")
        assert np.max(LAZY[lazy](source)()) == 1
        read = LAZY[lazy](source)
        store(2)
        assert_old_or_refused(read)


def test_dask_refuses_a_file_that_changed_after_the_graph_was_made():
    def store(number):
        for name in ("a.mat", "b.mat"):
            mat_runtime.save(name, {"s": {"v": number}, "t": pd.DataFrame({"v": [number]})})

    store(1.0)
    graphs = [mat_runtime.dask.stack("*.mat", "s.v"), mat_runtime.dask.read_table("*.mat", "t")]
    store(2.0)
    for graph in graphs:
        with pytest.raises(MatError, match="has changed"):
            graph.compute(scheduler="threads")


@replaces_open_file
@pytest.mark.parametrize("count", [10, 20_000])
def test_a_file_object_is_never_opened_by_its_name(count):
    write("run.mat", 1, count)
    with tarfile.open("all.tar", "w") as archive:
        archive.add("run.mat")
    with tarfile.open("all.tar") as archive, open("run.mat", "rb") as stream:
        mat_runtime.save("run.mat", {"x": np.full((count, 4), 2.0)})
        for source in (archive.extractfile("run.mat"), stream):
            for lazy in LAZY.values():
                assert np.max(lazy(source)()) == 1


@only_unix
def test_the_system_resolves_a_link_before_its_parent():
    os.makedirs("store/runs")
    os.symlink("store/runs", "runs")
    mat_runtime.save("store/rig.mat", {"x": [1.0, 1.0]})
    mat_runtime.save("rig.mat", {"x": [2.0, 2.0]})
    assert mat_runtime.open("runs/../rig.mat")["x"][0, 0] == 1
    assert mat_runtime.dask.stack("runs/../rig.mat", "x").max().compute() == 1


@only_unix
def test_forked_processes_do_not_share_the_position_of_a_file_object():
    matrix = np.arange(200_000.0).reshape(100, 2000)
    mat_runtime.save("a.mat", {"x": matrix}, "6")

    def check():
        for column in range(0, 2000, 5):
            assert_array_equal(array[:, column], matrix[:, column])

    with open("a.mat", "rb") as stream, warnings.catch_warnings(action="ignore"):
        array = mat_runtime.open(stream)["x"]
        children = [multiprocessing.get_context("fork").Process(target=check) for _ in range(3)]
        for child in children:
            child.start()
        for child in children:
            child.join()
    assert [child.exitcode for child in children] == [0] * 3
