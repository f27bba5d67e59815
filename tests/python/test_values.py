"""Which Python type each MATLAB value gets, and the other way."""

import dataclasses
import datetime as dt
import enum
import io
import pickle
import zoneinfo
from pathlib import Path

import duckdb
import mat_runtime
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
import scipy.io
import scipy.sparse
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra import numpy as arrays
from mat_runtime import Dictionary, Map, Object
from numpy.testing import assert_array_equal
from pandas.testing import assert_frame_equal

pytestmark = pytest.mark.filterwarnings("error::mat_runtime.MatWarning")


def to_bytes(value, version="7"):
    stream = io.BytesIO()
    mat_runtime.save(stream, {"v": value}, version)
    return stream.getvalue()


def again(value, version="7", **keywords):
    return mat_runtime.load(to_bytes(value, version), **keywords)["v"]


def class_of(value):
    with mat_runtime.open(to_bytes(value)) as file:
        return repr(file).split()[-1]


DTYPES = ["?", "i1", "u1", "i2", "u2", "i4", "u4", "i8", "u8", "f4", "f8", "c8", "c16"]


@pytest.mark.parametrize("dtype", DTYPES)
def test_a_scalar_keeps_its_class(dtype, version):
    scalar = np.dtype(dtype).type(1)
    assert type(again(scalar, version)) is type(scalar)
    assert again(scalar, version) == scalar


@given(
    arrays.arrays(
        st.sampled_from([*DTYPES, ">f8", ">i2", ">c8"]),
        arrays.array_shapes(min_dims=2, max_dims=4, min_side=0, max_side=4),
    ),
    st.sampled_from([np.asarray, np.asfortranarray, np.transpose, lambda a: a[::-1, ::2]]),
    st.sampled_from(["6", "7", "7.3"]),
)
def test_an_array_in_any_layout_keeps_its_shape_and_elements(array, lay_out, version):
    array = lay_out(array)
    loaded = again(array, version, exact=True)
    assert loaded.dtype == array.dtype.newbyteorder("=")
    assert_array_equal(loaded, array.reshape(loaded.shape))
    assert loaded.shape == array.shape[: loaded.ndim]


@pytest.mark.parametrize("shape", [(3_000_000,), (1_500_000, 2), (2, 700, 1000)])
@pytest.mark.parametrize("step", [1, -1])
def test_a_large_array_is_saved_in_blocks(shape, step, version):
    array = np.arange(np.prod(shape), dtype="f8").reshape(shape)[::step]
    assert_array_equal(again(array, version, squeeze=True), array)


def test_a_large_array_is_writable_and_not_a_copy(version):
    loaded = again({"inner": np.zeros((100, 100))}, version)["inner"]
    assert not loaded.flags.owndata
    assert loaded.flags.aligned
    loaded += 1
    assert loaded.sum() == 100 * 100


def test_pythons_own_types_have_a_class():
    @dataclasses.dataclass
    class Point:
        x: float

    assert again({"a": 1, "b": [[1.5, 2], [3, 4]]})["b"].tolist() == [[1.5, 2], [3, 4]]
    assert again([1, 2, 3]).shape == (1, 3)
    assert again([1, 2, 3], squeeze=True).shape == (3,)
    assert again(["a", 2.0, None])[0, :2].tolist() == ["a", 2.0]
    assert again(["only"], squeeze=True).tolist() == ["only"]
    assert again(None).shape == again([]).shape == (0, 0)
    assert again(Point(2.0)) == {"x": 2.0}
    assert again(Path("a/b")) == str(Path("a/b"))
    assert again(b"ab").tolist() == [[97, 98]]
    assert again(2**63) == np.uint64(2**63)
    assert again(np.float16(0.5)) == np.float32(0.5)
    assert_array_equal(again(np.ma.masked_array([1, 2], [0, 1])), [[1, np.nan]])
    assert again(np.array([2, 0], "u1").view(bool)).view("u1").tolist() == [[1, 0]]


@given(st.text(st.characters()))
def test_any_text_is_a_str(text):
    assert again(text).encode("utf-16", "surrogatepass") == text.encode("utf-16", "surrogatepass")


def test_rows_of_characters_and_strings(version):
    assert again(np.array(["north", "é😀"]), version).tolist() == ["north", "é😀"]
    assert class_of(np.array(["north", "east"])) == "char"
    strings = np.array([["a", None], ["", "😀"]], np.dtypes.StringDType(na_object=None))
    loaded = again(strings, version)
    assert (class_of(strings), loaded.dtype, loaded.tolist()) == (
        "string",
        strings.dtype,
        strings.tolist(),
    )
    assert again(strings[:1, :1]) == "a"
    assert again(strings[:1, 1:]) is None


def test_struct_arrays_are_records(version):
    runs = np.array(
        [(1, "a", [1.0, 2.0]), (2, "bc", [3.0, 4.0])], [("n", "i2"), ("t", "U2"), ("p", "f8", 2)]
    )
    loaded = again(runs, version)
    assert (loaded.shape, loaded.dtype.names) == ((1, 2), ("n", "t", "p"))
    assert loaded["t"].tolist() == [["a", "bc"]]
    assert loaded[0, 1]["p"].tolist() == [[3.0, 4.0]]
    assert type(loaded[0, 0]["n"]) is np.int16
    assert again({}, version) == {}


def test_a_repeated_field_is_numbered_and_saved_back():
    data = to_bytes({"a": 1, "_1_a": 2}, "6")
    assert b"_1_a" not in data
    with pytest.warns(mat_runtime.MatWarning, match="repeated"):
        assert mat_runtime.load(data)["v"] == {"a": 1, "_1_a": 2}


def test_complex_integers_lose_no_digit():
    small, large = (np.array([(1, -2), (3, 4)], [("real", t), ("imag", t)]) for t in ("i2", "i8"))
    assert again(small).tolist() == [[1 - 2j, 3 + 4j]]
    assert again(small, exact=True).dtype == small.dtype
    assert again(large).dtype == large.dtype


@pytest.mark.parametrize("dtype", ["?", "i4", "f8", "c16"])
def test_sparse_matrices_are_scipys(dtype, version):
    matrix = scipy.sparse.coo_matrix(np.array([[0, 2], [1, 0], [0, 0]], dtype))
    loaded = again(matrix, version)
    assert type(loaded) is scipy.sparse.csc_array
    assert loaded.dtype == dtype.replace("i4", "f8")
    assert_array_equal(loaded.toarray(), matrix.toarray())


def test_times_keep_their_digits_and_zones(version):
    times = np.array([["2024-02-29T01:02:03.000000004", "NaT"]], "M8[ns]")
    assert_array_equal(again(times, version), times, strict=True)
    assert again(dt.date(1500, 1, 2)) == np.datetime64("1500-01-02")
    assert again(dt.timedelta(days=1, microseconds=1)) == np.timedelta64(86_400_000_001, "us")
    oslo = dt.datetime(2024, 7, 1, 12, tzinfo=zoneinfo.ZoneInfo("Europe/Oslo"))
    assert (again(oslo), str(again(oslo).tz)) == (oslo, "Europe/Oslo")
    index = pd.date_range("2024-01-01", periods=4, tz="-03:30", unit="us")
    assert again(index).equals(index)
    assert again(index).tz == index.tz
    assert again(index.array.reshape(2, 2))[1, 0] == index[2]
    offset = pd.DateOffset(years=1, days=3, hours=2)
    assert index[0] + again(offset) == index[0] + offset


def test_infinite_times_are_nat_with_a_warning():
    stored = again(np.array([1, 2], "m8[s]"), exact=True)
    stored.millis[0, 0] = np.inf
    with pytest.warns(mat_runtime.MatWarning, match="v: an infinite time"):
        assert again(stored).tolist() == [[None, dt.timedelta(seconds=2)]]


def test_categories_keep_their_order(version):
    sizes = pd.Categorical(["big", None, "small", "big"], ["small", "big", "unused"], ordered=True)
    pd.testing.assert_extension_array_equal(again(sizes, version), sizes)
    assert again(sizes.reshape(2, 2))[1, 0] == "small"


def test_enumerations_are_enums(version):
    colour = enum.Enum("Colour", ["red", "name"])
    loaded = again(colour.red, version)
    assert isinstance(loaded, enum.Enum)
    assert (loaded, loaded.name, type(loaded).__name__) == ("red", "red", "Colour")
    assert pickle.loads(pickle.dumps(loaded)) is loaded
    frame = again(pd.DataFrame({"c": [colour.name, colour.red]}), version)
    assert [member.name for member in again(frame)["c"]] == ["name", "red"]


def test_maps_are_dicts(version):
    for value, kind in [
        (Map({"a b": 1.0, "c": "text"}), "containers.Map"),
        ({1: "one", 2.5: "more"}, "containers.Map"),
        (Map(), "containers.Map"),
        (Dictionary(a=1.0, b=2.0), "dictionary"),
        (Dictionary({1.0: "text", "b": {"x": 2.0}}), "dictionary"),
        (Dictionary(), "dictionary"),
    ]:
        assert again(value, version) == value
        assert class_of(value) == class_of(again(value, version)) == kind


def frame_of_every_type():
    frame = pd.DataFrame(
        {
            "volts": [0.5, np.nan],
            "count": np.array([1, 2], "u2"),
            "ok": [True, False],
            "z": [1j, 2],
            "a note": ["first", None],
            "site": pd.Categorical(["north", None], ["south", "north"], ordered=True),
            "when": pd.to_datetime(["2024-01-01 10:00", None]).tz_localize("Asia/Tokyo"),
            "took": pd.to_timedelta(["1.5s", None]),
            "term": [pd.DateOffset(months=1), None],
            "position": [np.array([1.0, 2.0]), np.array([3.0, 4.0])],
            "mixed": ["text", np.float64(2)],
        }
    )
    frame.attrs = {"units": {"volts": "V"}, "descriptions": {"ok": "passed"}, "description": "log"}
    return frame


@pytest.mark.parametrize("squeeze", [False, True])
@pytest.mark.parametrize(
    ("index", "kind"),
    [
        (pd.RangeIndex(2), "table"),
        (pd.Index(["a", "b"], name="Row"), "table"),
        (pd.date_range("2024-01-01", periods=2, tz="UTC", name="Time"), "timetable"),
        (pd.to_timedelta(["0s", "1ms"]).rename("t"), "timetable"),
    ],
)
def test_tables_are_frames(index, kind, squeeze, version):
    frame = frame_of_every_type().set_axis(index)
    loaded = again(frame, version, squeeze=squeeze)
    assert_frame_equal(loaded, frame, check_freq=False)
    assert loaded.attrs == frame.attrs
    assert class_of(frame) == kind
    assert_frame_equal(
        again(frame[:1].drop(columns="mixed")), frame[:1].drop(columns="mixed"), check_freq=False
    )
    assert again(frame[:0]).shape == (0, 11)
    loaded.iloc[0, 0] = 7


def test_frames_of_other_kinds_are_tables():
    frame = pd.DataFrame({0: pd.array([1, None], "Int32"), 1: [dt.date(2024, 1, 2), None]}, [7, 9])
    loaded = again(frame.rename_axis("id"))
    assert list(loaded) == ["id", "0", "1"]
    assert_array_equal(loaded["0"], [1, np.nan])
    assert loaded["1"][0] == pd.Timestamp("2024-01-02")
    assert list(again(frame)) == ["index", "0", "1"]
    frame = frame.reset_index(drop=True)
    plain = frame_of_every_type()[["volts", "count", "a note", "when"]]
    assert_frame_equal(again(plain.convert_dtypes(dtype_backend="pyarrow")), plain)
    assert again(frame[0]).shape == (2, 1)
    assert list(again(plain.set_index("when", drop=False))) == list(plain)
    with pytest.raises(ValueError, match="v: .*fill them"):
        again(pd.DataFrame({"n": pd.array([2**60 + 1, None])}))


def test_polars_and_arrow_tables_go_both_ways(version):
    frame = pl.DataFrame(
        {"n": [1, 2], "t": ["a", None], "c": pl.Series(["x", "y"], dtype=pl.Categorical)}
    )
    in_batches = pa.concat_tables([frame[:1].to_arrow(), frame[1:].to_arrow()])
    for source in (frame, in_batches):
        table = mat_runtime.open(to_bytes(source, version))["v"]
        assert (table.shape, table.columns) == ((2, 3), ["n", "t", "c"])
        assert pl.DataFrame(table).rows() == pl.DataFrame(table).rows() == frame.rows()
        assert duckdb.sql('select sum(n), count(t) from "table"').fetchall() == [(3, 1)]
        assert_frame_equal(pickle.loads(pickle.dumps(table)).to_pandas(), again(table))
    timed = pd.DataFrame({"x": [1.0]}, pd.to_datetime(["2024-01-01"]))
    assert class_of(pa.table(mat_runtime.open(to_bytes(timed))["v"])) == "timetable"
    assert again(pl.DataFrame({"nothing": [None]}))["nothing"].isna().all()
    assert again(pl.Series([1, 2])).tolist() == [[1, 2]]


def test_shared_handles_stay_shared(version):
    node, index = Object("lab.Node", gain=2.0), Map()
    node.next = Object("lab.Node", next=node, index=index, table=pd.DataFrame({"who": [node]}))
    index["first"] = node
    stream = io.BytesIO()
    mat_runtime.save(stream, {"a": node, "b": [node, node.next]}, version)
    for loaded in (mat_runtime.load(stream), pickle.loads(pickle.dumps(mat_runtime.load(stream)))):
        first = loaded["a"]
        assert (first.class_name, first.gain) == ("lab.Node", 2.0)
        assert first.next.next is first is loaded["b"][0, 0]
        assert first.next.index["first"] is first.next.table["who"][0] is first
    assert repr(first) == "<Object lab.Node: gain, next>"


def test_old_style_objects_keep_their_class():
    stream = io.BytesIO()
    one, two = (scipy.io.matlab.MatlabObject(np.ones((1, n), [("a", "f8")]), "old") for n in (1, 2))
    scipy.io.savemat(stream, {"one": one, "two": two})
    loaded = mat_runtime.load(stream)
    assert (loaded["one"].class_name, loaded["one"].a, loaded["two"].class_name) == (
        "old",
        1,
        "old",
    )
    for value in loaded.values():
        assert scipy.io.loadmat(io.BytesIO(to_bytes(value)))["v"].classname == "old"


def test_a_value_that_cannot_be_converted_does_not_lose_the_rest():
    table = again(pd.DataFrame({"a": [1.0]}), exact=True)
    table.nvars = 5.0
    with pytest.warns(mat_runtime.MatWarning, match="v: a table is left as it is stored"):
        loaded = again({"bad": table, "good": 1.0})
    assert (loaded["bad"].class_name, loaded["good"]) == ("table", 1.0)


def test_numpy_is_the_only_dependency(python, tmp_path, mat):
    variables = {"T": frame_of_every_type(), "S": scipy.sparse.eye_array(2), "x": 1.0}
    mat_runtime.save(tmp_path / "a.mat", variables)
    script = """
import sys, warnings
sys.modules.update(pandas=None, scipy=None, pyarrow=None, fsspec=None)
import mat_runtime, mat_runtime.compat
with warnings.catch_warnings(record=True) as caught:
    loaded = mat_runtime.load(sys.argv[1])
mat_runtime.save(sys.argv[2], loaded)
print(loaded["x"], *(warning.message for warning in caught))
"""
    printed = python(script, tmp_path / "a.mat", tmp_path / "b.mat")
    assert printed.startswith("1.0 T: a table")
    assert "pandas" in printed and "S: a double" in printed
    assert mat("diff", tmp_path / "a.mat", tmp_path / "b.mat").stdout == ""
