"""`mat import` on files that NumPy, SciPy, pandas, pyarrow, Polars and DuckDB write."""

import datetime
import decimal
import json
import zipfile

import duckdb
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
import scipy.io
import scipy.sparse


@pytest.fixture
def by_scipy(mat):
    """Imports a file, and gives the variables as scipy reads them."""

    def load(path, **options):
        out = path.with_suffix(".mat")
        mat("import", path, "-o", out, "--force", "--format", "6")
        return scipy.io.loadmat(out, **options)

    return load


@pytest.fixture
def as_json(mat):
    """Imports a file, and gives its variable as plain JSON."""

    def load(path):
        out = path.with_suffix(".mat")
        mat("import", f"x={path}", "-o", out, "--force")
        return json.loads(mat("export", out, "x", "--to", "json").stdout)

    return load


def refusal(mat, path):
    out = path.with_suffix(".mat")
    message = mat("import", path, "-o", out, status=1).stderr
    assert not out.exists()
    assert "panicked" not in message
    return message


@pytest.mark.parametrize("order", "CF")
@pytest.mark.parametrize(
    "kind", ["<f8", ">f8", ">f4", "<f2", "i1", ">i2", "<u4", ">i8", "<u8", "?", "<c8", ">c16"]
)
def test_npy_has_each_element_in_its_place(by_scipy, tmp_path, kind, order):
    for shape in [(), (5,), (3, 4), (2, 3, 4), (0, 3), (300, 500)]:
        numbers = np.random.default_rng(1).integers(0, 100, (2, *shape))
        array = (
            numbers[0] + 1j * numbers[1]
            if "c" in kind
            else numbers[0] % (2 if kind == "?" else 100)
        )
        array = np.asarray(array, dtype=kind, order=order)
        np.save(tmp_path / "a.npy", array)
        found = by_scipy(tmp_path / "a.npy", mat_dtype="c" not in kind)["a"]
        np.testing.assert_array_equal(found, np.atleast_2d(array))
        assert found.dtype == ("f4" if kind == "<f2" else array.dtype.newbyteorder("="))


@pytest.mark.parametrize(
    ("array", "expected"),
    [
        (np.array([["a", "größe"], ["", "😀"]], ">U6"), [["a", "größe"], ["", "😀"]]),
        (np.array([b"ab", b"c"]), ["ab", "c"]),
        (np.array("title"), "title"),
        (np.array(["2024-03-01", "NaT"], "M8[D]"), ["2024-03-01T00:00:00", None]),
        (np.array(["1969-11"], ">M8[M]"), "1969-11-01T00:00:00"),
        (np.array(["2024-03-01T01:02:03.123456789"], "M8[ns]"), "2024-03-01T01:02:03.123456789"),
        (np.array([1500, "NaT"], "m8[ms]"), ["PT1.5S", None]),
        (np.array([14], "m8[M]"), "P1Y2M"),
    ],
)
def test_npy_text_and_times(as_json, tmp_path, array, expected):
    np.save(tmp_path / "a.npy", array)
    assert as_json(tmp_path / "a.npy") == expected


def test_npy_records_are_a_table(as_json, tmp_path):
    fields = [("größe", "u1"), ("T [K]", ">f8"), ("grid", "i2", (2, 3)), ("site", [("name", "U4")])]
    grid = [[1, 2, 3], [4, 5, 6]]
    rows = [(1, 2.5, grid, ("east",)), (2, 3.5, np.negative(grid), ("w",))]
    np.save(tmp_path / "a.npy", np.array(rows, np.dtype(fields, align=True)))
    first, second = as_json(tmp_path / "a.npy")
    assert first == {"größe": 1, "T [K]": 2.5, "grid": grid, "site": {"name": "east"}}
    assert second["grid"] == np.negative(grid).tolist()


def test_npy_that_cannot_be_read_whole_is_refused(mat, tmp_path):
    path = tmp_path / "a.npy"
    np.save(path, np.array([{"a": 1}]), allow_pickle=True)
    assert "pickled" in refusal(mat, path)
    with path.open("wb") as file:
        np.save(file, np.arange(3))
        np.save(file, np.arange(3))
    assert "more follows" in refusal(mat, path)
    path.write_bytes(path.read_bytes()[:140])
    assert "ends before its 3 elements" in refusal(mat, path)
    with path.open("wb") as file:
        header = {"descr": "<f8", "fortran_order": False, "shape": (10**6, 10**6)}
        np.lib.format.write_array_header_1_0(file, header)
    assert "ends before" in refusal(mat, path)


@pytest.mark.parametrize("save", [np.savez, np.savez_compressed])
def test_npz_gives_a_variable_for_each_array(by_scipy, tmp_path, save):
    save(tmp_path / "a.npz", x=np.eye(2), title="Pump", **{"my y": np.arange(3)})
    found = by_scipy(tmp_path / "a.npz", simplify_cells=True)
    assert found["x"].tolist() == [[1, 0], [0, 1]]
    assert (found["title"], found["my_y"].tolist()) == ("Pump", [0, 1, 2])


def test_npz_with_a_changed_byte_is_refused(mat, tmp_path):
    path = tmp_path / "a.npz"
    np.savez(path, x=np.frombuffer(b"abcdefgh" * 100, "u1"))
    path.write_bytes(path.read_bytes().replace(b"abcdefgh", b"abcdefgX", 1))
    assert "checksum" in refusal(mat, path)
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("notes.txt", "no array here")
    assert '"notes.txt": it is no .npy file' in refusal(mat, path)


@pytest.mark.parametrize("layout", ["csr", "csc", "coo"])
@pytest.mark.parametrize("kind", ["f8", "i4", "c16", "?"])
def test_npz_of_scipy_is_one_sparse_matrix(by_scipy, tmp_path, layout, kind):
    dense = np.array([[0, 2, 0], [3, 0, 4]]).astype(kind)
    scipy.sparse.save_npz(tmp_path / "a.npz", scipy.sparse.coo_array(dense).asformat(layout))
    np.testing.assert_array_equal(by_scipy(tmp_path / "a.npz")["a"].toarray(), dense)


@pytest.mark.parametrize("form", [np.array, scipy.sparse.coo_array])
@pytest.mark.parametrize(
    ("symmetry", "rows"),
    [
        ("general", [[1.5, 0, np.inf], [0, -2e-300, 3]]),
        ("general", [[1, 0], [7, -2]]),
        ("symmetric", [[1, 2, 0], [2, 3, 4], [0, 4, 5]]),
        ("skew-symmetric", [[0, -2.5, 1], [2.5, 0, -4], [-1, 4, 0]]),
        ("hermitian", [[1, 2 - 1j], [2 + 1j, 3]]),
    ],
)
def test_matrix_market(by_scipy, tmp_path, form, symmetry, rows):
    scipy.io.mmwrite(tmp_path / "a.mtx", form(np.array(rows)), symmetry=symmetry)
    found = by_scipy(tmp_path / "a.mtx")["a"]
    assert scipy.sparse.issparse(found) == (form is not np.array)
    np.testing.assert_array_equal(found if form is np.array else found.toarray(), rows)


FRAME = pd.DataFrame(
    {
        "T [K]": [1.5, np.nan],
        "id": [2**62 + 1, 7],
        "name": ["007", None],
        "ok": [True, False],
        "when": pd.to_datetime(["2024-03-01 09:00:00.25", None]),
    }
)
ROWS = [
    {"T [K]": 1.5, "id": 2**62 + 1, "name": "007", "ok": True, "when": "2024-03-01T09:00:00.25"},
    {"T [K]": "NaN", "id": 7, "name": None, "ok": False, "when": None},
]


@pytest.mark.parametrize(
    "write",
    [
        FRAME.to_parquet,
        lambda path: FRAME.to_parquet(path, compression="gzip"),
        lambda path: FRAME.to_parquet(path, compression="lz4", row_group_size=1),
        lambda path: pl.from_pandas(FRAME).write_parquet(path),
        lambda path: duckdb.from_df(FRAME).write_parquet(str(path)),
        lambda path: FRAME.to_parquet(
            path, use_deprecated_int96_timestamps=True, store_schema=False
        ),
    ],
    ids=["pandas", "gzip", "lz4", "polars", "duckdb", "like-spark"],
)
def test_parquet_of_each_writer_gives_one_table(as_json, tmp_path, write):
    write(tmp_path / "a.parquet")
    found = as_json(tmp_path / "a.parquet")
    found[0]["when"] = found[0]["when"].rstrip("0")
    assert found == ROWS


def test_parquet_gives_the_same_table_in_any_number_of_groups(mat, as_json, tmp_path):
    day = datetime.datetime(2024, 3, 1, tzinfo=datetime.UTC)
    table = pa.table(
        {
            "late null": [1, 2, None],
            "early null": [None, True, False],
            "level": pd.Categorical(["low", "high", "low"], ["low", "mid", "high"], ordered=True),
            "blank": pa.array(["a", "b", ""]).dictionary_encode(),
            "pair": pa.array([[1.0, 2.0], [3.0, 4.0], [5.0, 6.0]], pa.list_(pa.float32(), 2)),
            "words": pa.array([["a", "b"], ["c", "d"], ["e", "f"]], pa.list_(pa.string(), 2)),
            "list": [[1], [], [2, 3]],
            "site": [{"name": "a", "depth": 1}, {"name": "b", "depth": 2}, None],
            "tags": pa.array([[("k", 1)], [], None], pa.map_(pa.string(), pa.int8())),
            "when": [day, None, day + datetime.timedelta(microseconds=1)],
            "lap": [datetime.timedelta(seconds=1.5)] * 3,
            "price": [decimal.Decimal("0.10"), None, decimal.Decimal("-120.00")],
            "long": [decimal.Decimal("0.12345678901234567890123")] * 3,
        }
    )
    pq.write_table(table, tmp_path / "one.parquet")
    pq.write_table(table, tmp_path / "three.parquet", row_group_size=1)
    rows = as_json(tmp_path / "three.parquet")
    assert rows == as_json(tmp_path / "one.parquet")
    mat("diff", tmp_path / "one.mat", tmp_path / "three.mat")
    columns = {name: [row[name] for row in rows] for name in rows[0]}
    assert columns["late null"] == [1, 2, "NaN"]
    assert columns["early null"] == ["NaN", 1, 0]
    assert columns["pair"] == [[1, 2], [3, 4], [5, 6]]
    assert columns["words"][1] == ["c", "d"]
    assert columns["tags"][0] == [{"key": "k", "value": 1}]
    assert columns["price"] == [0.1, "NaN", -120]
    assert columns["long"][0] == "0.12345678901234567890123"
    pq.write_table(table.slice(0, 0), tmp_path / "none.parquet")
    assert as_json(tmp_path / "none.parquet") == []


def test_parquet_that_would_change_a_number_is_refused(mat, tmp_path):
    path = tmp_path / "a.parquet"
    pq.write_table(pa.table({"id": [2**62 + 1, None]}), path, row_group_size=1)
    assert str(2**62 + 1) in refusal(mat, path)
    table = pa.table({"text": ["abcdefgh"]})
    pq.write_table(table, path, compression="none", write_page_checksum=True)
    path.write_bytes(path.read_bytes().replace(b"abcdefgh", b"abcdefgX", 1))
    assert "checksum" in refusal(mat, path)


def test_csv_of_pandas_and_numpy(as_json, tmp_path):
    path = tmp_path / "a.csv"
    for options in [{}, {"sep": ";", "decimal": ",", "encoding": "utf-16"}]:
        FRAME.to_csv(path, index=False, **options)
        found = as_json(path)
        found[0]["when"] = found[0]["when"].rstrip("0")
        assert found == ROWS
    pd.DataFrame([[5, 6]]).to_csv(path)
    assert as_json(path) == [{"Var1": 0, "0": 5, "1": 6}]
    np.savetxt(path, [[1.5, 2], [3, 4]], delimiter=",", header="t,x")
    assert as_json(path) == [{"t": 1.5, "x": 2}, {"t": 3, "x": 4}]
