"""pandas, pyarrow, numpy and scipy read exports back with the values in the MAT-file."""

import itertools
import json

import duckdb
import matio
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
import scipy.io
import scipy.sparse
from numpy.testing import assert_array_equal

pytestmark = pytest.mark.filterwarnings("ignore::matio.utils.matclass.MatConvertWarning")

TYPES = ["f8", "f4", "i1", "u1", "i2", "u2", "i4", "u4", "i8", "u8"]


@pytest.fixture
def export(mat, tmp_path):
    numbers = itertools.count()

    def run(file, path, extension):
        out = tmp_path / f"{next(numbers)}.{extension}"
        mat("export", file, *filter(None, [path]), "-o", out)
        return out

    return run


@pytest.fixture
def saved(tmp_path):
    """Saves variables with scipy, and gives the file and what scipy loads from it."""

    def save(**variables):
        scipy.io.savemat(tmp_path / "in.mat", variables, do_compression=True)
        return tmp_path / "in.mat", scipy.io.loadmat(tmp_path / "in.mat")

    return save


def random_bits(dtype, shape):
    size = np.dtype(dtype).itemsize * np.prod(shape)
    return np.frombuffer(np.random.default_rng(1).bytes(size), dtype).reshape(shape).copy()


@pytest.mark.parametrize("dtype", TYPES)
def test_every_number_survives_every_format(export, saved, dtype):
    numbers = random_bits(dtype, (40, 7))
    if numbers.dtype.kind == "f":
        numbers[0, :5] = [np.nan, np.inf, -np.inf, -0.0, np.finfo(dtype).smallest_subnormal]
    file, loaded = saved(x=numbers)
    expected = loaded["x"]
    assert_array_equal(np.load(export(file, "x", "npy")), expected, strict=True)
    assert_array_equal(np.load(export(file, "x", "npz"))["x"], expected, strict=True)
    assert_array_equal(pd.read_parquet(export(file, "x", "parquet")).values, expected, strict=True)
    assert_array_equal(pd.read_csv(export(file, "x", "csv"), header=None).values, expected)
    assert_array_equal(scipy.io.mmread(export(file, "x", "mtx")), expected)
    assert_array_equal(np.array(json.loads(export(file, "x", "json").read_text()), dtype), expected)


def test_complex_and_logical_arrays_survive(export, saved):
    file, loaded = saved(z=np.array([[1 + 0.1j, -2j], [3, 1e-9 - 4j]]), b=np.eye(2, 3, dtype=bool))
    assert_array_equal(np.load(export(file, "z", "npy")), loaded["z"], strict=True)
    assert_array_equal(scipy.io.mmread(export(file, "z", "mtx")), loaded["z"])
    assert_array_equal(pd.read_csv(export(file, "z", "csv"))["z_2.imag"], loaded["z"][:, 1].imag)
    parts = pd.read_parquet(export(file, "z", "parquet"))
    assert_array_equal(parts["z_2.real"] + 1j * parts["z_2.imag"], loaded["z"][:, 1])
    truths = loaded["b"].astype(bool)
    assert_array_equal(np.load(export(file, "b", "npy")), truths, strict=True)
    assert_array_equal(pd.read_parquet(export(file, "b", "parquet")).values, truths, strict=True)


# Each exceeds the 4 MiB that is transposed in memory: per column, per row, or only in total.
@pytest.mark.parametrize("shape", [(530_000, 2), (2, 530_000), (900, 700)])
def test_arrays_that_are_transposed_on_disk_keep_their_order(export, saved, shape):
    numbers = np.arange(np.prod(shape), dtype="i8").reshape(shape)
    file, _ = saved(x=numbers)
    assert_array_equal(np.loadtxt(export(file, "x", "csv"), "i8", delimiter=","), numbers)


def test_large_arrays_keep_their_order_in_json_and_across_row_groups(export, saved):
    pages = np.arange(2 * 800 * 700, dtype="i8").reshape(2, 800, 700)
    tall = random_bits("u1", (2**20 + 5, 2))
    file, _ = saved(pages=pages, tall=tall)
    assert_array_equal(json.loads(export(file, "pages", "json").read_text()), pages)
    assert_array_equal(np.load(export(file, "pages", "npy")), pages)
    assert_array_equal(pd.read_parquet(export(file, "tall", "parquet")).values, tall)


@pytest.mark.parametrize("dtype", [float, complex, bool])
def test_sparse_matrices_survive(export, saved, dtype):
    matrix = scipy.sparse.random_array((30, 20), density=0.1, rng=1, dtype=complex)
    file, loaded = saved(s=matrix if dtype is complex else matrix.real.astype(dtype))
    expected = loaded["s"].toarray()
    assert_array_equal(scipy.io.mmread(export(file, "s", "mtx")).toarray(), expected)
    assert_array_equal(scipy.sparse.load_npz(export(file, "s", "npz")).toarray(), expected)


def test_struct_arrays_are_rows(export, saved):
    runs = np.array([("idle", 0.1, 3), ('über, "x"', -2.5, 4)], "O, f8, i4")
    runs.dtype.names = ("name", "peak", "count")
    file, _ = saved(runs=runs)
    expected = pd.DataFrame(scipy.io.loadmat(file, simplify_cells=True)["runs"]).to_dict("list")
    assert pd.read_csv(export(file, "runs", "csv")).to_dict("list") == expected
    assert pq.read_table(export(file, "runs", "parquet")).to_pydict() == expected
    assert pd.read_json(export(file, "runs", "json")).to_dict("list") == expected


def test_a_whole_file_is_an_archive_of_arrays_by_path(export, saved):
    cells = np.array([np.arange(3.0), "b"], object)
    file, loaded = saved(x=np.eye(2), config={"names": ["ab", "çd"], "cells": cells})
    archive = np.load(export(file, None, "npz"))
    assert archive.files == ["x", "config.names", "config.cells{1}", "config.cells{2}"]
    assert_array_equal(archive["config.names"], loaded["config"][0, 0]["names"], strict=True)
    assert_array_equal(archive["config.cells{1}"], [[0, 1, 2]])


def test_parquet_keeps_types_nulls_zones_and_units(export, view_files):
    file = view_files / "7.mat"
    table = pq.read_table(export(file, "table", "parquet"))
    assert table.schema.field("depth (m)").metadata[b"unit"] == b"m"
    assert table.schema.metadata[b"description"] == b"Dives"
    assert table.schema.field("time").type == pa.timestamp("ns", "Europe/Oslo")
    assert table["depth (m)"].to_pylist() == [0.1, None, -1e300]
    assert table["note"].to_pylist() == ["naïve 😀", None, ""]
    assert (table["xy_1"].to_pylist(), table["xy_2"].to_pylist()) == ([1, 2, 3], [4, 5, 6])
    sizes = table["size"].to_pandas()
    assert (list(sizes.cat.categories), sizes.cat.ordered) == (["small", "medium", "large"], True)
    assert_frame_has(table.to_pandas(), matio.load_from_mat(file)["table"])


@pytest.mark.parametrize(("count", "rows"), [(1, 9), (5, 70_000), (300, 2**20 + 3)])
def test_parquet_keeps_categories_in_order_used_or_not(export, tmp_path, count, rows):
    names = [f"c{number}" for number in reversed(range(count + 1))]
    codes = np.random.default_rng(1).integers(-1, count, rows)
    codes[: rows // 8] = -1
    frame = pd.DataFrame({"kind": pd.Categorical.from_codes(codes, names, ordered=True)})
    matio.save_to_mat(tmp_path / "in.mat", {"t": frame}, version="v7")
    ours = pd.read_parquet(export(tmp_path / "in.mat", "t", "parquet"))["kind"]
    assert (list(ours.cat.categories), ours.cat.ordered) == (names, True)
    assert_array_equal(ours.cat.codes, codes)


def test_numpy_gets_times_as_its_own(export, view_files):
    file = view_files / "7.mat"
    expected = matio.load_from_mat(file)
    for name in ["times", "laps"]:
        assert_array_equal(np.load(export(file, name, "npy")), expected[name])
    assert np.load(export(file, "term", "npy")).tolist() == [[(14, 3, 500)]]
    assert_array_equal(
        np.load(export(file, "listed", "npz"))["Time"][:, 0], expected["listed"].index
    )


def assert_frame_has(ours, theirs):
    """Compares an export with mat-io's DataFrame, which splits matrices and indexes by label."""
    if not isinstance(theirs.index, pd.RangeIndex):
        theirs = theirs.reset_index(names=ours.columns[0])
    assert sorted(ours) == sorted(theirs)
    for name, expected in theirs.items():
        assert_array_equal(comparable(ours[name], expected), comparable(expected, expected), name)


def comparable(column, like):
    if like.dtype.kind == "M":
        return pd.to_datetime(column, utc=True, format="ISO8601").to_numpy("M8[ns]")
    if like.dtype.kind == "m":
        return column / pd.Timedelta(seconds=1) if column.dtype.kind == "m" else column
    if like.dtype.kind in "fiub":
        return column.to_numpy()
    texts = [item.item() if isinstance(item, np.ndarray) else item for item in column]
    return ["" if pd.isna(text) else text for text in texts]


def assert_exports_agree(export, file, name, theirs):
    assert_frame_has(pd.read_parquet(export(file, name, "parquet")), theirs)
    rows = pd.read_csv(export(file, name, "csv"))
    assert_frame_has(rows, theirs)


def test_our_tables_come_back_from_csv_and_parquet(export, view_files):
    file = view_files / "7.3.mat"
    for name in ["table", "listed", "regular"]:
        assert_exports_agree(export, file, name, matio.load_from_mat(file)[name])


@pytest.mark.parametrize(
    "pattern", ["test_tables_v7.mat", "test_tables_v73.mat", "nyiso_cleaned.mat"]
)
def test_matlabs_tables_come_back_from_csv_and_parquet(export, corpus, pattern):
    file = next(corpus.rglob(pattern))
    frames = {
        name: value
        for name, value in matio.load_from_mat(file).items()
        if isinstance(value, pd.DataFrame) and not value.empty
        # Columns of objects and of mixed cells have no one type.
        if name not in ("table_with_objects", "table_from_cell")
    }
    assert frames
    for name, frame in frames.items():
        assert_exports_agree(export, file, name, frame)


@pytest.mark.parametrize(
    ("zone", "kept"), [("+05:30", "UTC"), ("+15:00", "UTC"), ("-03:00", "Etc/GMT+3")]
)
def test_polars_opens_times_at_a_fixed_offset(mat, export, faults, tmp_path, zone, kept):
    file = tmp_path / "in.mat"
    mat("convert", faults / "offset_time_zone.mat", file, "--format", "6")
    file.write_bytes(file.read_bytes().replace(b"+05:30", zone.encode()))
    times = pl.read_parquet(export(file, "t", "parquet"))["t"]
    assert (times.dtype.time_zone, times.dt.epoch("s").to_list()) == (kept, [1_700_000_000])


@pytest.mark.parametrize("value", [np.empty((0, 0), object), np.empty((3, 0), object), {}])
def test_duckdb_opens_a_value_with_no_columns(export, saved, value):
    file, _ = saved(c=value)
    assert duckdb.read_parquet(str(export(file, "c", "parquet"))).fetchall() == []
