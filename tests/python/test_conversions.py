"""Saved and loaded, a value is equal or was refused."""

import datetime as dt
import math
from fractions import Fraction

import dateutil.tz
import mat_runtime
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
import scipy.sparse
import xarray as xr
from hypothesis import given, settings
from hypothesis import strategies as st
from mat_runtime import Blocks, Signal
from test_values import again, to_bytes

LONG = 1_700_000_000_123_456_789
REFUSALS = (ValueError, TypeError, OverflowError)
SECONDS = {"D": 86400, "s": 1} | {
    unit: Fraction(1, 1000**power)
    for power, unit in enumerate(["ms", "us", "ns", "ps", "fs", "as"], 1)
}


def facts(value):
    """All that a value says, in order and exactly, whichever types and shapes hold it."""
    if value is None or value is np.ma.masked or value is pd.NaT or value is pd.NA:
        return [None]
    if isinstance(value, np.timedelta64 | np.datetime64):
        if np.isnat(value):
            return [None]
        seconds = int(value.astype("i8")) * SECONDS[np.datetime_data(value.dtype)[0]]
        return [(value.dtype.kind, seconds)]
    if isinstance(value, pd.Timedelta):
        return facts(value.to_timedelta64())
    if isinstance(value, dt.timedelta):
        return [("m", Fraction(value // dt.timedelta(microseconds=1), 10**6))]
    if isinstance(value, dt.datetime):
        stamp = pd.Timestamp(value)
        return [*facts(stamp.to_datetime64()), *([value.utcoffset()] if value.tzinfo else [])]
    if isinstance(value, np.generic):
        return facts(value.item())
    if isinstance(value, str | int | float):
        return [None if value != value else value]
    if scipy.sparse.issparse(value):
        return facts(value.toarray())
    if isinstance(value, pa.Array | pa.ChunkedArray):
        return facts(value.to_pylist())
    if isinstance(value, pl.Series):
        return facts(value.to_list())
    if isinstance(value, pd.Series | pd.DataFrame):
        is_default = value.index.name is None and value.index.equals(pd.RangeIndex(len(value)))
        columns = [value] if value.ndim == 1 else [column for _, column in value.items()]
        parts = [list(column.array) for column in columns]
        return facts(parts if is_default else [list(value.index), *parts])
    if isinstance(value, xr.DataArray):
        about = {"dims": {"t": "t", "values": "t"}, "variable_attrs": {"values": value.attrs}}
        return facts({"values": value.values, "t": value["t"].values, **about})
    if isinstance(value, dict):
        return [fact for key in sorted(value) for fact in (*facts(key), *facts(value[key]))]
    if isinstance(value, np.ndarray):
        return facts([value[index] for index in np.ndindex(value.shape)])
    return [fact for item in value for fact in facts(item)]


def some(items):
    return st.lists(items, min_size=1, max_size=3)


INTEGERS = st.integers(-3, 3) | st.integers(2**53 - 2, 2**53 + 3) | st.integers(-(2**63), 2**63 - 1)
NUMBERS = INTEGERS | st.floats() | st.integers(2**63 - 1, 2**64 + 1)
COUNTS = (
    st.integers(-999, 999) | st.integers(-(2**40), 2**40) | st.integers(-(2**63) + 1, 2**63 - 1)
)
TEXTS = st.text("ab ", min_size=1, max_size=3)
ZONES = st.sampled_from(["Europe/Oslo", "America/New_York"]).map(dateutil.tz.gettz)
MOMENTS = st.datetimes(dt.datetime(1980, 1, 1), dt.datetime(2030, 1, 1)).map(
    lambda moment: moment.replace(hour=12)
)
GAPPY = some(INTEGERS | st.none())


def times(kind):
    def build(counts, unit):
        return np.array(counts, "i8").view(f"{kind}8[{unit}]")

    return st.builds(build, some(COUNTS), st.sampled_from(list(SECONDS)))


def masked(items):
    return np.ma.array([item or 0 for item in items], mask=[item is None for item in items])


def labelled(items, labels):
    return pd.Series(items, [*labels, *range(10, 13)][: len(items)])


def dok(items):
    matrix = scipy.sparse.dok_array((2, 3), dtype="i8")
    matrix[1, : len(items)] = items
    return matrix


LEAVES = st.one_of(
    NUMBERS,
    some(NUMBERS),
    some(st.tuples(INTEGERS, st.floats())),
    some(TEXTS).map(np.array),
    st.dictionaries(NUMBERS.filter(math.isfinite), TEXTS, min_size=1, max_size=3),
    times("m"),
    times("M"),
    st.timedeltas(),
    st.builds(lambda moment, zone: moment.replace(tzinfo=zone), MOMENTS, ZONES),
    GAPPY.map(masked),
    GAPPY.map(pl.Series),
    GAPPY.map(pa.array),
    GAPPY.map(lambda items: pd.Series(items, dtype="Int64")),
    some(TEXTS | st.none()).map(lambda items: pa.array(items, pa.string()).dictionary_encode()),
    some(MOMENTS | st.none()).map(lambda items: pa.array(items, pa.timestamp("us", "Asia/Tokyo"))),
    some(NUMBERS).map(lambda items: pd.DataFrame({"c": pd.Series(items, dtype=object)})),
    st.builds(labelled, some(st.floats()), some(INTEGERS)),
    st.builds(lambda y: xr.DataArray([y], {"t": [LONG]}, attrs={"unit": "m"}), INTEGERS),
    some(INTEGERS).map(dok),
)
VALUES = st.recursive(
    LEAVES,
    lambda inner: some(inner) | st.dictionaries(st.sampled_from("abc"), inner, min_size=1),
    max_leaves=4,
)


@settings(max_examples=1500)
@given(VALUES)
@pytest.mark.filterwarnings("error::mat_runtime.MatWarning")
def test_a_value_comes_back_equal_or_was_refused(value):
    try:
        data = to_bytes(value)
    except REFUSALS as error:
        assert str(error).startswith("v")
        return
    assert facts(mat_runtime.load(data)["v"]) == facts(value)


@pytest.mark.parametrize(
    "value",
    [
        [0, 2**63 + 1],
        [[2**60, 0.5]],
        {LONG: "a", LONG + 1: "b"},
        np.array(["a ", "b"]),
        np.array([0, 100, 200, "NaT"], "m8[ps]"),
        dt.timedelta(days=999_999_999),
        dt.datetime(2024, 7, 1, tzinfo=dateutil.tz.gettz("Europe/Oslo")),
        [masked([1, None]), {"a": masked([None, 2])}],
        pl.Series([LONG, 1]),
        pl.Series([dt.datetime(2024, 1, 1), None]).dt.replace_time_zone("Asia/Tokyo"),
        pa.chunked_array([["a"], [None]]).dictionary_encode(),
        pd.Series([1.5, 2.5], pd.date_range("2024", periods=2)),
        pd.DataFrame({"v": [1.0, 2.0]}, [2019, 2020]),
        xr.DataArray([1.5], {"t": [LONG]}, attrs={"unit": "m"}),
        dok([0, 3]),
    ],
    ids=lambda value: type(value).__name__,
)
def test_what_matlab_can_hold_is_not_refused(value):
    assert facts(again(value)) == facts(value)


@pytest.mark.parametrize(
    ("value", "named"),
    [
        ({"rows": [[LONG, 21.5]]}, f"v.rows: .*{LONG}"),
        ({LONG: 1, 0.5: 2}, LONG),
        (pl.Series([LONG, None]), LONG),
        (pd.DataFrame({"n": pd.Series([LONG, 0.5], dtype=object)}), LONG),
        (Signal("s", [LONG], [1.0]), LONG),
        (Signal("s", [0, 1], pl.Series([LONG, None])), "would round 17"),
        (Blocks([[LONG, 0.5]]), LONG),
        (Blocks([pd.Series([1.0], [2020])]), "index"),
        (dok([LONG]), LONG),
        (np.array([LONG], "m8[ns]"), LONG),
        (pa.array([LONG], pa.duration("ns")), LONG),
        (np.array([1], "M8[ps]"), "00.000000000001"),
        (dt.timedelta.max, "999999999 days"),
        (dt.datetime(2024, 1, 1, tzinfo=dt.timezone(dt.timedelta(seconds=1))), "time zone"),
        (pd.period_range("2024", periods=2, freq="M"), "to_timestamp"),
    ],
    ids=lambda value: type(value).__name__,
)
def test_a_refusal_names_the_value(value, named):
    with pytest.raises(REFUSALS, match=str(named)):
        to_bytes(value, "7.3")


def test_xarray_keeps_its_coordinates_and_attributes(tmp_path):
    when = pd.date_range("2024", periods=2, tz="Asia/Tokyo")
    level = ("time", [1.0, 2.0], {"units": "m"})
    dataset = xr.Dataset({"level": level}, {"time": when}, {"site": "north"})
    mat_runtime.save(tmp_path / "a.mat", dataset)
    for loaded in (again(dataset), mat_runtime.load(tmp_path / "a.mat")):
        assert facts(loaded["time"]) == facts(when)
        assert (loaded["attrs"], facts(loaded["dims"]["level"])) == ({"site": "north"}, ["time"])
        assert loaded["variable_attrs"] == {"level": {"units": "m"}}
    assert again(xr.DataArray([1, 2])).tolist() == [[1, 2]]


def test_a_frame_keeps_its_rows_and_other_attrs():
    frame = pd.DataFrame(index=range(3))
    frame.attrs["operator"] = "A"
    assert again(frame).shape == (3, 0)
    assert mat_runtime.open(to_bytes(frame))["v.Properties.UserData"] == {"operator": "A"}


def test_the_fields_of_records_keep_their_masks():
    records = np.ma.array([(1.0, 2), (3.0, 4)], [("a", "f8"), ("b", "i4")], mask=[(0, 1), (0, 0)])
    assert facts(again(records)["b"]) == [None, 4]


def test_a_signal_keeps_its_mask_start_date_interpolation_and_labels():
    about = {"start_date": "01-Jan-2020 00:00:00", "interpolation": "zoh"}
    signal = Signal("s", [0, 1], masked([1, None]), title="Step", extras={"z": [3, 4]}, **about)
    found = mat_runtime.signals(to_bytes(signal))["v"]
    assert (facts(found.y), found.start_date, found.interpolation) == ([1, None], *about.values())
    assert again(found).DataInfo.Interpolation.Name == "zoh"
    assert facts(again(signal).UserData) == ["title", "Step", "z", 3, 4]


def test_merged_signals_keep_long_integers_and_their_dates():
    def dated(day, y):
        return Signal("s", [0, 1], y, x_unit="days", start_date=f"0{day}-Jan-2020 00:00:00")

    signals = mat_runtime.signals(to_bytes({"a": dated(1, [LONG, 1]), "b": dated(2, [0.5, 1.5])}))
    frame = signals.to_pandas()
    assert frame.index.day.tolist() == [1, 2, 3]
    assert [facts(list(frame[name])) for name in frame] == [[LONG, 1, None], [None, 0.5, 1.5]]
    with pytest.raises(ValueError, match=f"v.a: .*{LONG}"):
        signals.to_pandas(long=True)


def test_steps_below_a_nanosecond_are_not_rounded_away(mat, tmp_path):
    table = again(pd.DataFrame({"v": [1.0, 2.0]}, pd.to_timedelta([1, 2], "ms")), exact=True)
    stored = again(np.array([1, 2], "m8[ms]"), exact=True)
    stored.millis *= 1e-7 / 3
    table.any["rowTimes"][0, 0].millis *= 1e-7
    for value in (stored, table):
        with pytest.warns(mat_runtime.MatWarning, match="less than a nanosecond"):
            assert again(value).class_name == value.class_name
    mat_runtime.save(tmp_path / "a.mat", {"t": table})
    refusal = mat("export", tmp_path / "a.mat", "-o", tmp_path / "a.parquet", status=1).stderr
    assert "less than a nanosecond" in refusal
