"""Sources and targets, errors, and what must not bring the interpreter down."""

import io
import multiprocessing
import os
import pickle
import sys
import threading
import traceback
import zipfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import fsspec
import mat_runtime
import numpy as np
import pytest
from mat_runtime import MatError, Object, compat
from numpy.testing import assert_array_equal

NOISE = np.random.default_rng(1).random((400, 300))


def test_every_kind_of_source_is_read(tmp_path, version):
    class Pipe:
        def read(self):
            return data

    path = tmp_path / "é.mat"
    mat_runtime.save(path, {"x": NOISE}, version)
    data = path.read_bytes()
    with zipfile.ZipFile(tmp_path / "all.zip", "w") as archive:
        archive.writestr("a.mat", data)
    url = f"memory://{tmp_path.name}/a.mat"
    mat_runtime.save(url, {"x": NOISE}, version)
    assert fsspec.filesystem("memory").cat(url) == data
    in_zip = f"zip://a.mat::{tmp_path}/all.zip"
    with open(path, "rb") as stream, fsspec.open(url) as remote:
        stream.seek(9)
        sources = [path, str(path), f"file://{path}", url, in_zip, stream, remote, Pipe()]
        sources.append(fsspec.open(url))
        for source in (*sources, data, bytearray(data), memoryview(data), io.BytesIO(data)):
            assert_array_equal(mat_runtime.load(source)["x"], NOISE)
            with mat_runtime.open(source) as file:
                assert_array_equal(file["x"][5, ::7], NOISE[5, ::7])
        assert not stream.closed


def test_a_file_url_is_parsed_as_one(tmp_path):
    path = tmp_path / ("a b%é#.mat" if sys.platform == "win32" else "a b%é#?.mat")
    mat_runtime.save(path.as_uri(), {"x": 1.0})
    assert os.listdir(tmp_path) == [path.name]
    for start in ("file://localhost/", "FILE:/"):
        assert mat_runtime.load(path.as_uri().replace("file:///", start)) == {"x": 1}


@pytest.mark.skipif(sys.platform != "win32", reason="only Windows has drives")
def test_a_drive_keeps_its_working_directory_and_errors_have_both_codes(tmp_path, monkeypatch):
    mat_runtime.save(tmp_path / "a.mat", {"x": NOISE})
    monkeypatch.chdir(tmp_path)
    with mat_runtime.open(f"{tmp_path.drive}a.mat") as file:
        pickled = pickle.dumps(file["x"])
    monkeypatch.chdir(tmp_path.parent)
    assert_array_equal(pickle.loads(pickled), NOISE)
    with pytest.raises(FileNotFoundError) as caught:
        mat_runtime.load("none.mat")
    assert (caught.value.errno, caught.value.winerror, caught.value.filename) == (2, 2, "none.mat")


@pytest.mark.skipif("MAT_NETWORK_FOLDER" not in os.environ, reason="needs a UNC path to write to")
def test_a_file_on_a_network_is_found_by_its_path_and_by_its_url():
    path = Path(os.environ["MAT_NETWORK_FOLDER"], "größe 1.mat")
    mat_runtime.save(path, {"x": 1.0})
    mat_runtime.save(path.as_uri(), {"x": 2.0})
    assert mat_runtime.load(path) == {"x": 2}
    assert mat_runtime.load(path.as_uri().replace("file://", "file:////")) == {"x": 2}
    path.unlink()


@pytest.mark.parametrize(
    "url",
    [
        "memory://me:p@ssword@host/x.mat",
        "memory://me:pa/ss?wo#rd@host/x.mat",
        "memory://host/x.mat?signature=ssword",
        "simplecache::memory://me:p@ssword@host/x.mat",
    ],
)
def test_no_error_has_a_part_of_a_password(url):
    def assert_discreet(read, kind):
        with pytest.raises(kind) as caught:
            read(url)
        told = "".join(traceback.format_exception(caught.value)[-1:])
        assert caught.value.__cause__ is None and "host/x.mat" in told
        assert "ss?" not in told and "sswo" not in f"{told} {caught.value.filename}"

    fsspec.filesystem("memory").store.clear()
    assert_discreet(mat_runtime.open, FileNotFoundError)
    fsspec.filesystem("memory").pipe(url.removeprefix("simplecache::"), b"not a MAT-file")
    assert_discreet(mat_runtime.load, MatError)


def test_a_killed_run_can_be_salvaged(root, tmp_path):
    whole = (root / "tests" / "fixtures" / "faults" / "modelica_transposed.mat").read_bytes()
    (tmp_path / "run.mat").write_bytes(whole[:-3])
    with pytest.raises(MatError, match="unfinished.*salvage=True"):
        mat_runtime.signals(tmp_path / "run.mat")
    with pytest.warns(mat_runtime.MatWarning, match="unfinished"):
        assert mat_runtime.signals(tmp_path / "run.mat", salvage=True)["tank.h"].y.tolist() == [5]
    with pytest.warns(mat_runtime.MatWarning, match="unfinished"):
        assert mat_runtime.load(tmp_path / "run.mat", salvage=True)["data_2"].shape[1] == 1


def test_a_remedy_names_a_keyword_and_no_flag(root, example):
    eight_bit = io.BytesIO()
    mat_runtime.save(eight_bit, {"t": "é"}, "4")
    with pytest.warns(mat_runtime.MatWarning, match="encoding=") as warned:
        mat_runtime.load(eight_bit)
    with pytest.raises(MatError, match="raise max_depth") as deep:
        mat_runtime.load(example, max_depth=0)
    with pytest.raises(MatError, match="salvage=True") as damaged:
        mat_runtime.load(root / "tests" / "fixtures" / "faults" / "field_deleted.mat")
    for message in map(str, (warned[0].message, deep.value, damaged.value)):
        assert "--" not in message and "`mat" not in message and "::" not in message


def test_names_and_paths_choose_what_is_read(example):
    assert list(mat_runtime.load(example, "samples")) == ["samples"]
    paths = ["config.sensors(2).name", "samples(1:2, end)"]
    loaded = mat_runtime.load(example, paths, squeeze=True)
    assert loaded[paths[0]] == "pressure"
    assert_array_equal(loaded[paths[1]], mat_runtime.load(example)["samples"][:2, -1])


def test_an_encoding_can_be_named():
    stream = io.BytesIO()
    mat_runtime.save(stream, {"t": "да".encode("cp1251").decode("latin-1")}, "4", threads=1)
    assert mat_runtime.load(stream, encoding="windows-1251", threads=1) == {"t": "да"}
    with pytest.warns(mat_runtime.MatWarning, match="Latin-1"):
        assert mat_runtime.open(stream)["t"] == "äà"


def test_append_replaces_and_keeps_the_version(tmp_path, version):
    path = tmp_path / "a.mat"
    mat_runtime.save(path, {"a": 1.0, "b": 2.0}, format=version)
    before = mat_runtime.open(path).version
    mat_runtime.append(path, {"b": "new", "c": 3.0})
    assert mat_runtime.load(path) == {"a": 1.0, "b": "new", "c": 3.0}
    assert mat_runtime.open(path).version == before
    with pytest.raises(FileNotFoundError):
        mat_runtime.append(tmp_path / "none.mat", {"a": 1})


def test_errors_are_pythons_kinds_and_say_where(tmp_path, example):
    with pytest.raises(FileNotFoundError) as missing:
        mat_runtime.load(tmp_path / "none.mat")
    assert missing.value.filename == str(tmp_path / "none.mat")
    with pytest.raises(IsADirectoryError):
        mat_runtime.load(tmp_path)
    with pytest.raises(FileNotFoundError):
        mat_runtime.save(tmp_path / "no" / "folder.mat", {})
    with pytest.raises(KeyError) as absent:
        mat_runtime.load(example, ["config.nope"])
    assert absent.value.path == "config"
    with pytest.raises(MatError, match="not a MAT-file"):
        mat_runtime.load(b"hello, world")
    with pytest.raises(MatError, match="max_bytes"):
        mat_runtime.load(example, max_bytes=8)
    with pytest.raises(TypeError, match="max_byte"):
        mat_runtime.load(example, max_byte=8)
    with pytest.raises(TypeError, match="'rb'"):
        mat_runtime.load(io.StringIO())

    path = tmp_path / "cut.mat"
    mat_runtime.save(path, {"x": NOISE})
    path.write_bytes(path.read_bytes()[:-9])
    with pytest.raises(ValueError, match="cut.mat: x: ") as damaged:
        mat_runtime.load(path)
    error = pickle.loads(pickle.dumps(damaged.value))
    assert (error.kind, error.filename, error.path, error.offset) == (
        "Damaged",
        str(path),
        "x",
        128,
    )


@pytest.mark.parametrize(
    ("variables", "keywords", "kind", "message"),
    [
        ({"s": {"c": [1, {2}]}}, {}, TypeError, r"s\.c\{2\}: MATLAB has no class for a set"),
        ({"o": Object("A", p=len)}, {}, TypeError, r"o<A>\.p: "),
        ({"x": 2**64}, {}, OverflowError, "x: "),
        ({"1x": 1}, {}, MatError, "must start with a letter"),
        ({1: 1}, {}, TypeError, "must be a str"),
        ({"s": {}}, {"format": "4"}, MatError, "version 4 cannot hold"),
        ({}, {"format": "8"}, ValueError, "format is"),
        ({}, {"compression_level": 10}, ValueError, "from 0 to 9"),
        ({"c": [np.broadcast_to(1.0, (2**25, 2**25)), ""]}, {}, MemoryError, "allocate"),
    ],
)
def test_a_failed_save_loses_nothing(tmp_path, variables, keywords, kind, message):
    path = tmp_path / "a.mat"
    path.write_bytes(b"old")
    with pytest.raises(kind, match=message):
        mat_runtime.save(path, {"first": NOISE} | variables, **keywords)
    assert (path.read_bytes(), os.listdir(tmp_path)) == (b"old", ["a.mat"])


def test_the_exception_of_a_file_object_comes_through(version):
    class Failing(io.BytesIO):
        def read(self, size=-1):
            if size > 10**4:
                raise ConnectionResetError("gone")
            return super().read(size)

    stream = Failing()
    mat_runtime.save(stream, {"x": NOISE}, version)
    with pytest.raises(ConnectionResetError, match="gone"):
        mat_runtime.load(stream)


def test_progress_is_a_bar_or_a_callback(tmp_path, capsys):
    path, calls = tmp_path / "a.mat", []
    mat_runtime.save(path, {"x": NOISE}, progress=True)
    mat_runtime.load(path, progress=True)
    assert capsys.readouterr().err.count("100%") == 2
    mat_runtime.load(path, progress=lambda *counts: calls.append(counts))
    assert calls[-1] == (path.stat().st_size,) * 2
    assert capsys.readouterr().err == ""


def test_ctrl_c_stops_a_read_and_the_file_stays_usable(python):
    script = """
import io, signal, time, numpy as np, mat_runtime

class Stalling(io.BytesIO):
    stalls = False
    def read(self, size=-1):
        if self.stalls:
            self.stalls = False
            signal.raise_signal(signal.SIGINT)
            time.sleep(0.5)
        return super().read(size)

stream = Stalling()
mat_runtime.save(stream, {"x": np.ones((500, 500))}, "6")
x = mat_runtime.open(stream)["x"]
stream.stalls = True
try:
    x[:]
except KeyboardInterrupt:
    print("stopped")
print(x[:].sum())
"""
    assert python(script) == "stopped\n250000.0\n"


def test_ctrl_c_stops_a_write_and_other_threads_run_meanwhile(python, tmp_path):
    # The array is 8 TB, so only the other thread's signal can end the call.
    script = """
import os, signal, sys, threading, time, numpy as np, mat_runtime

def interrupt():
    while len(os.listdir(sys.argv[1])) < 2:
        time.sleep(0.01)
    signal.raise_signal(signal.SIGINT)

path = os.path.join(sys.argv[1], "a.mat")
mat_runtime.save(path, {"old": 1})
threading.Thread(target=interrupt).start()
try:
    mat_runtime.save(path, {"x": np.broadcast_to(1.0, (10**6, 10**6))}, "7.3")
except KeyboardInterrupt:
    print(os.listdir(sys.argv[1]), list(mat_runtime.load(path)))
"""
    assert python(script, tmp_path) == "['a.mat'] ['old']\n"


def total(source):
    return np.asarray(mat_runtime.load(source)["x"]).sum()


@pytest.mark.filterwarnings("ignore:.*fork")
@pytest.mark.skipif(sys.platform == "win32", reason="there is no fork")
def test_it_works_after_a_fork_and_from_threads(tmp_path):
    path, large = tmp_path / "a.mat", np.tile(NOISE, (4, 4))
    mat_runtime.save(path, {"x": large, "y": large}, "7.3")
    expected = total(path)
    with multiprocessing.get_context("fork").Pool(2) as pool:
        assert pool.map_async(total, [path] * 2).get(120) == [expected] * 2
    with mat_runtime.open(path) as file, ThreadPoolExecutor(4) as threads:
        columns = threads.map(lambda column: file["x"][:, column], range(0, 1200, 100))
        assert_array_equal(np.column_stack(list(columns)), large[:, ::100])


def test_deep_nesting_and_cycles_are_errors_even_on_a_small_stack(python):
    script = """
import io, threading, numpy as np, mat_runtime
from mat_runtime import compat

def nested(depth):
    value = 1.0
    for _ in range(depth):
        value = {"a": value}
    return value

def work():
    twice, itself, cell = [], {}, np.empty(1, object)
    twice += [twice, twice]
    itself["a"] = cell[0] = itself
    cell[0] = cell
    for value in (deep, twice, itself, cell):
        for save in (mat_runtime.save, compat.savemat):
            try:
                save(io.BytesIO(), {"x": value})
            except ValueError:
                print("refused", end=" ")
    stream = io.BytesIO()
    mat_runtime.save(stream, {"x": nested(990)}, max_depth=1000)
    kept.extend([mat_runtime.load(stream, max_depth=1000), compat.loadmat(stream)])
    print(len(kept))

deep, kept = nested(100_000), []
threading.stack_size(128 << 10)
thread = threading.Thread(target=work)
thread.start()
thread.join()
"""
    assert python(script) == "refused " * 8 + "2\n"


def test_a_long_chain_of_objects_needs_no_stack():
    chain, stream = None, io.BytesIO()
    for _ in range(30_000):
        chain = Object("Link", next=chain)
    mat_runtime.save(stream, {"chain": chain})
    chain, length = mat_runtime.load(stream)["chain"], 0
    while isinstance(chain, Object):
        chain, length = chain.next, length + 1
    assert length == 30_000


@pytest.mark.parametrize("size", [10**4, 2 * 10**6])
def test_values_may_change_while_they_are_saved(size, version):
    array, items, done = np.zeros(size), {"a": 1.0}, threading.Event()

    def change():
        while not done.is_set():
            array[:] = 0.5 - array
            items.update(b=2.0) if len(items) == 1 else items.pop("b")

    with ThreadPoolExecutor(1) as thread:
        thread.submit(change)
        try:
            stream = io.BytesIO()
            mat_runtime.save(stream, {"x": array, "s": items}, version)
        finally:
            done.set()
    assert set(np.unique(mat_runtime.load(stream)["x"])) <= {0, 0.5}


@pytest.mark.filterwarnings("ignore")
def test_faulty_files_give_values_or_our_errors(root):
    files = sorted((root / "tests" / "fixtures" / "faults").rglob("*.mat"))
    outcomes = set()
    for file in files:
        for load in (mat_runtime.load, lambda f: mat_runtime.load(f, exact=True), compat.loadmat):
            try:
                outcomes.add(isinstance(load(file), dict))
            except MatError:
                outcomes.add("refused")
    assert outcomes == {True, "refused"}


def test_the_command_comes_with_the_package(mat, example):
    assert "pressure" in mat("show", example, "config.sensors(2).name").stdout
    assert mat("--version").stdout == f"mat {mat_runtime.__version__}\n"
    assert "nope.mat" in mat("ls", "nope.mat", status=1).stderr
    assert "Usage: mat" in mat("nope", status=2).stderr
