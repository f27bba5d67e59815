"""`open`, and the engines that build on it."""

import io
import os
import pickle
import sys
import tracemalloc

import dask.array
import mat_runtime
import mat_runtime.dask
import numpy as np
import pandas as pd
import pytest
import xarray as xr
from dask.distributed import Client, LocalCluster
from fsspec.implementations.memory import MemoryFile
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra import numpy as arrays
from numpy.testing import assert_array_equal

CUBE = np.arange(6 * 7 * 5, dtype="i4").reshape(6, 7, 5)


def opened(version, variables, **keywords):
    stream = io.BytesIO()
    mat_runtime.save(stream, variables, version)
    return mat_runtime.open(stream.getvalue(), **keywords)


CUBES = [opened(version, {"x": CUBE})["x"] for version in ("6", "7", "7.3")]
PARTS = st.one_of(
    st.integers(-7, 7),
    st.slices(7),
    st.sampled_from([None, ..., True]),
    st.lists(st.integers(-5, 5), max_size=4),
    arrays.arrays(bool, st.sampled_from([(5,), (6,), (7,), (6, 7), (7, 5)])),
    arrays.arrays("i1", (2, 1), elements=st.integers(-5, 4)),
)


@given(
    st.lists(PARTS, max_size=4).map(tuple) | arrays.basic_indices(CUBE.shape, allow_newaxis=True)
)
def test_indexing_is_numpys(key):
    try:
        expected = CUBE[key]
    except IndexError:
        for array in CUBES:
            with pytest.raises(IndexError):
                array[key]
        return
    for array in CUBES:
        assert type(array[key]) is type(expected)
        assert_array_equal(array[key], expected, strict=True)


def test_an_array_compares_and_computes_as_numpys_does():
    array = CUBES[0]
    for compute in (
        lambda a: a == 1,
        lambda a: 2 * a - a,
        lambda a: a @ -a.T[0, :5],
        lambda a: np.hypot(a, 1),
        lambda a: np.add.reduce(a, where=a > 3),
        lambda a: a.mean(axis=1),
        lambda a: np.concatenate([a, a]),
        lambda a: (7 in a, -1 in a),
    ):
        assert_array_equal(compute(array), compute(CUBE), strict=True)
    with pytest.raises(ValueError, match="ambiguous"):
        bool(array)
    with pytest.raises(TypeError, match="cannot be changed"):
        array += 1


def test_a_file_is_a_mapping(example):
    with mat_runtime.open(example) as file:
        everything = mat_runtime.load(example)
        assert list(file) == list(everything)
        assert (len(file), "samples" in file, "nope" in file) == (len(everything), True, False)
        samples = file["samples"]
        assert (samples.shape, samples.dtype, samples.ndim) == (
            everything["samples"].shape,
            "f8",
            2,
        )
        assert_array_equal(list(samples), everything["samples"])
        assert file["config.sensors(2).gain"] == 12.5
        assert file.get("no such") is file.get("config.nope") is file.get(3) is None
        with pytest.raises(KeyError, match='did you mean "samples"'):
            file["sampels"]
    with pytest.raises(ValueError, match="closed"):
        samples[0]


def test_squeezed_and_complex_arrays(version):
    file = opened(version, {"v": np.arange(5.0) * 1j, "one": 2.0}, squeeze=True)
    assert (file["v"].shape, file["v"].dtype, file["v"][-1]) == ((5,), "c16", 4j)
    assert_array_equal(np.asarray(file["v"]), np.arange(5.0) * 1j)
    assert type(file["one"]) is np.float64


class Counting(io.BytesIO):
    count = 0

    def read(self, size=-1):
        data = super().read(size)
        self.count += len(data)
        return data


MATRIX = np.random.default_rng(1).random((1000, 4000))


@pytest.mark.parametrize("version", ["4", "6", "7", "7.3"])
def test_a_slice_reads_little(version):
    mat_runtime.save(stream := Counting(), {"x": MATRIX}, version)
    with mat_runtime.open(stream) as file:
        if version == "7":
            assert file["x"][0, 0] == MATRIX[0, 0]
            assert stream.count > MATRIX.nbytes * 0.9
            stream.count = 0
        assert_array_equal(file["x"][:, [3999, 0, 7]], MATRIX[:, [3999, 0, 7]])
    assert stream.count < MATRIX.nbytes / 5
    assert not stream.closed


@pytest.mark.parametrize("version", ["7", "7.3"])
def test_scattered_positions_take_one_pass_and_little_memory(version):
    mat_runtime.save(stream := Counting(), {"x": MATRIX}, version)
    rows, columns = (np.random.default_rng(2).integers(size, size=400) for size in MATRIX.shape)
    array = mat_runtime.open(stream)["x"]
    array[0, 0]
    for key in [rows[:5], (rows, columns), (slice(None, None, -9), columns), np.ix_(rows, columns)]:
        stream.count = 0
        tracemalloc.start()
        found = array[key]
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        assert_array_equal(found, MATRIX[key], strict=True)
        assert peak < MATRIX.nbytes / 4
        assert stream.count < 8 * MATRIX.nbytes


@pytest.mark.parametrize("version", ["6", "7", "7.3"])
def test_a_large_array_in_a_struct_or_a_cell_is_lazy(version, tmp_path):
    volts, spectrum = MATRIX[:, :50], MATRIX[:, :20].ravel() * 1j
    run = {"gain": 2.0, "few": CUBE, "volts": volts, "c": ["a", {"z": spectrum}]}
    mat_runtime.save(path := tmp_path / "a.mat", {"run": run}, version)
    with mat_runtime.open(path, squeeze=True) as file:
        lazy, deep = file["run.volts"], file["run.c{2}.z"]
        assert type(lazy) is type(deep) is mat_runtime.Array
        assert (lazy.name, lazy.shape, deep.shape) == ("run.volts", volts.shape, spectrum.shape)
        assert_array_equal(lazy[7:9, ::-3], volts[7:9, ::-3])
        assert_array_equal(deep[-5:], spectrum[-5:], strict=True)
        assert_array_equal(np.asarray(lazy), volts)
        assert type(file["run.few"]) is type(file["run.volts(:, 1:40)"]) is np.ndarray
        pickled = pickle.dumps(lazy)
    assert_array_equal(pickle.loads(pickled)[3], volts[3])
    cut = mat_runtime.dask.read_array(path, "run.volts", chunks=(-1, 10))
    stacked = mat_runtime.dask.stack([path, path], "run.volts", chunks=(-1, 10))
    assert (cut.numblocks, stacked.numblocks) == ((1, 5), (2, 1, 5))
    assert_array_equal(stacked.compute(scheduler="threads"), [volts, volts])


def test_the_chunks_of_dask_share_one_pass_though_each_opens_the_file(monkeypatch):
    mat_runtime.save("memory://chunks.mat", {"x": MATRIX})
    counts, read = [], io.BytesIO.read
    monkeypatch.setattr(MemoryFile, "read", lambda *given: counts.append(given[1]) or read(*given))
    array = mat_runtime.dask.read_array("memory://chunks.mat", "x", chunks=(-1, 200))
    assert_array_equal(array.compute(scheduler="sync"), MATRIX)
    assert array.numblocks == (1, 20)
    assert MATRIX.nbytes < sum(counts) < 3 * MATRIX.nbytes


def test_a_slice_warns_once_of_what_was_never_written(root):
    array = mat_runtime.open(root / "tests/fixtures/faults/preallocated.mat")["y"]
    with pytest.warns(mat_runtime.MatWarning, match="never written") as given:
        array[0, 0], array[1, 1]
    assert len(given) == 1


def test_a_pickled_array_opens_its_file_again(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    mat_runtime.save("a.mat", {"x": np.zeros((300, 300)), "c": CUBE}, "6")
    with mat_runtime.open("a.mat") as file, open("a.mat", "rb") as stream:
        pickles = [pickle.dumps(each["c"]) for each in (file, mat_runtime.open(stream))]
        assert list(pickle.loads(pickle.dumps(file))) == ["x", "c"]
    assert len(pickles[0]) < 1000
    monkeypatch.chdir("/")
    for pickled in pickles:
        assert_array_equal(pickle.loads(pickled)[1], CUBE[1])
    mat_runtime.save(tmp_path / "a.mat", {"c": CUBE * 0.5})
    with pytest.raises(mat_runtime.MatError, match="has changed since it was opened"):
        pickle.loads(pickles[0])[1]


def test_the_intact_variables_of_a_damaged_file_can_be_read():
    stream = io.BytesIO()
    mat_runtime.save(stream, {"good": CUBE, "cut": CUBE}, "6")
    file = mat_runtime.open(stream.getvalue()[:-100])
    assert_array_equal(file["good"], CUBE)
    with pytest.raises(mat_runtime.MatError, match="cut: the variable runs"):
        file["cut"]


@pytest.fixture(scope="module")
def client():
    if sys.platform == "win32" and "WINEPREFIX" in os.environ:
        pytest.skip("a cluster of Dask waits for the coarse clock of Windows, which Wine lacks")
    options = {"host": "127.0.0.1", "dashboard_address": None, "threads_per_worker": 1}
    with LocalCluster(n_workers=2, processes=True, **options) as cluster, Client(cluster) as client:
        assert os.getpid() not in client.run(os.getpid).values()
        yield client


@pytest.fixture
def runs(tmp_path):
    for number, version in enumerate(["6", "7", "7.3"]):
        log = pd.DataFrame({"n": [number, 10], "site": pd.Categorical([f"site{number}", "all"])})
        log.attrs["units"] = {"n": "m"}
        variables = {"x": CUBE + number, "s": {"v": np.arange(3.0)}, "log": log, "gain": 2.0}
        mat_runtime.save(tmp_path / f"run{number}.mat", variables | {"t": np.arange(6.0)}, version)
    return tmp_path


def test_a_variable_is_a_dask_array(client, runs):
    for number in range(3):
        array = mat_runtime.dask.read_array(runs / f"run{number}.mat", "x", chunks=(3, 7, 2))
        assert array.numblocks == (2, 1, 3)
        assert_array_equal(array.sum(axis=0).compute(), (CUBE + number).sum(axis=0))
    with mat_runtime.open(runs / "run0.mat") as file:
        assert dask.array.from_array(file["x"], chunks=3).sum().compute() == CUBE.sum()
    with pytest.raises(TypeError, match="not a numeric array"):
        mat_runtime.dask.read_array(runs / "run0.mat", "s")


def test_a_glob_is_one_stack_or_frame(client, runs):
    pattern = runs / "run*.mat"
    assert_array_equal(mat_runtime.dask.stack(pattern, "x").compute(), [CUBE, CUBE + 1, CUBE + 2])
    assert mat_runtime.dask.stack(pattern, "gain", squeeze=True).compute().tolist() == [2, 2, 2]
    assert mat_runtime.dask.stack(pattern, "s.v", squeeze=True).sum(0).compute().tolist() == [
        0,
        3,
        6,
    ]
    frame = mat_runtime.dask.read_table(f"file://{pattern}", "log", file_column="file")
    assert frame.npartitions == 3
    totals = frame.groupby("site", observed=True)["n"].sum().compute()
    assert totals.to_dict() == {"all": 30, "site0": 0, "site1": 1, "site2": 2}
    assert frame["file"].nunique().compute() == 3

    mat_runtime.save(runs / "run3.mat", {"x": CUBE[1:]})
    with pytest.raises(mat_runtime.MatError, match="run3.mat: x is"):
        mat_runtime.dask.stack(pattern, "x")
    with pytest.raises(FileNotFoundError):
        mat_runtime.dask.stack(runs / "none*.mat", "x")


def test_xarray_opens_a_file(client, runs):
    dims = {"x": ("t", "row", "page"), "t": "t"}
    with xr.open_dataset(runs / "run2.mat", engine="mat", dims=dims) as dataset:
        assert not dataset["x"].variable._in_memory
        assert_array_equal(dataset["x"].sel(t=4.0).isel(row=[0, 5]), CUBE[4, [0, 5]] + 2)
        assert dataset["gain"] == 2.0
        assert set(dataset.attrs["left_out"].split(", ")) == {"log", "s"}
    with xr.open_dataset(runs / "run1.mat", chunks={}, drop_variables="t") as dataset:
        assert (dataset["x"].data.numblocks, "t" in dataset) == ((1, 1, 1), False)
        assert dataset["x"].sum().compute() == (CUBE + 1).sum()
    files = sorted(runs.glob("*.mat"))
    with xr.open_mfdataset(files, engine="mat", combine="nested", concat_dim="run") as dataset:
        assert_array_equal(dataset["x"].mean("run").compute(), CUBE + 1)
    assert xr.open_dataset(files[0], group="log")["n"].attrs == {"units": "m"}
    assert xr.open_dataset(files[0], group="s", squeeze=True)["v"].dims == ("v_0",)
