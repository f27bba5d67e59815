"""Loading and saving changes nothing but what the user changed."""

import copy
import enum
import io
import json
import os
import pickle
import warnings
from pathlib import Path

import dask.array
import dask.dataframe
import mat_runtime
import numpy as np
import pandas as pd
import pytest
import scipy.sparse
import xarray as xr
from hypothesis import given
from hypothesis import strategies as st
from mat_runtime import Object, String, Workspace, _core, compat
from stored import (
    calendar,
    categorical,
    cells,
    chars,
    column,
    containers_map,
    datetime,
    dictionary,
    duration,
    fi,
    matrix,
    objects,
    regular,
    state_space,
    strings,
    structs,
    table,
    timetable,
    to_bytes,
)

pytestmark = pytest.mark.filterwarnings("ignore:.*(infinite time|is not known on this)")

DAY = 86_400_000.0
Colour = enum.Enum("Colour", ["red", "green"])


@pytest.fixture
def differences(tmp_path, capfd):
    """What `mat diff` says of two files, or of the files of two dicts."""

    def run(*sides):
        paths = [tmp_path / "left.mat", tmp_path / "right.mat"]
        for index, side in enumerate(sides):
            if isinstance(side, Path):
                paths[index] = side
            else:
                paths[index].write_bytes(side if isinstance(side, bytes) else to_bytes(side))
        status = _core.run_command(["mat", "diff", *map(str, paths)])
        printed = capfd.readouterr()
        assert bool(status) == bool(printed.out), printed.err
        return printed.out

    return run


def loaded(**variables):
    return mat_runtime.load(to_bytes(variables))


SHARED = Path(os.environ.get("MAT_SHARED", Path(__file__).parents[3] / "shared"))
REAL_FILES = sorted(
    file
    for folder in ("corpus", "field", "figures", "toolbox")
    for file in (SHARED / folder).rglob("*")
    if file.suffix.lower() in (".mat", ".fig")
)


@pytest.mark.filterwarnings("ignore::mat_runtime.MatWarning")
@pytest.mark.parametrize("file", REAL_FILES, ids=lambda file: str(file.relative_to(SHARED)))
def test_a_real_file_is_saved_as_it_was(file, differences):
    with warnings.catch_warnings():
        warnings.filterwarnings("error", ".*: a .* is left as it is stored")
        data = mat_runtime.load(file)
    if "" in data:
        pytest.skip("MATLAB would not load its variable, so saving refuses it")
    with mat_runtime.open(file) as opened:
        versions = {"7", opened.version.replace("5", "7")}
    for version in versions:
        found = differences(file, to_bytes({**data}, version)).splitlines()
        # Loading warns of streamed records that no variable holds.
        assert [line for line in found if not line.startswith("record #sigstream#")] == []


def columns_of(height):
    """A column of each kind."""
    counts = np.arange(height)
    wide = np.stack([counts, counts + 1], 1)
    return {
        "logical": column(counts, bool),
        "complex_int": wide.astype("i2").view([("real", "i2"), ("imag", "i2")]),
        "complex_int64": wide.astype("i8").view([("real", "i8"), ("imag", "i8")]),
        "matrix": wide.astype("i1"),
        "pages": np.ones((height, 1, 2), "f4"),
        "no_width": np.ones((height, 0), "u2"),
        "sparse": scipy.sparse.csc_array(wide * 1.0),
        "sparse_vector": scipy.sparse.csc_array(column(counts, bool)),
        "chars": chars(*["ab  "] * height, shape=(height, 4)),
        "no_chars": chars(shape=(height, 0)),
        "char_pages": chars(*["ab c"] * height, shape=(height, 2, 2)),
        "cellstr": cells([["a", "", chars(shape=(1, 0))][row] for row in counts]),
        "cell_of_strings": cells([String("a")] * height),
        "cell_of_numbers": cells([1.5] * height),
        "cell_of_rows": cells([matrix([1, 2])] * height),
        "cell_of_dates": cells([datetime(DAY * row, "yyyy") for row in counts]),
        "cell_of_missing": cells([strings([None])] * height),
        "cell_matrix": cells(["a", duration(5)] * height, (height, 2)),
        "strings": strings([["a"], [None], [""]])[:height],
        "string_matrix": strings([["a", None]] * 3)[:height],
        "struct": structs(["a", "t"], [(row * 1.0, datetime(0, "HH")) for row in counts]),
        "struct_matrix": np.hstack([structs(["a"], [(1.0,)] * height)] * 2),
        "dates": datetime(column(counts * DAY + 1 / 3), "dd-MMM", "+0530"),
        "date_matrix": datetime(wide * DAY, "dd-MMM"),
        "zoned_matrix": datetime(wide * DAY, "", "Europe/Oslo"),
        "durations": duration(column(counts / 7), "m"),
        "periods": calendar(column(counts)),
        "period_matrix": calendar(wide),
        "categories": categorical(column(counts), protected=True),
        "category_matrix": categorical(wide % 3),
        "members": objects("Colour", [Colour.red] * height),
        "objects": objects("lab.Rig", [Object("lab.Rig", n=1.0), None, None][:height]),
        "deleted": objects("lab.Rig", [None] * height),
        "fi": fi(column(counts)),
        "fi_matrix": fi(wide),
        "nested": table(
            height,
            {
                "n": column(counts, "i1"),
                "t": cells(["x"] * height),
                "c": categorical(column(counts)),
                "m": wide * 1.0,
                "d": cells([np.int8(1), duration(1), True][:height]),
            },
            VariableUnits=cells(["V", "", "", "", ""], (1, 5)),
        ),
        "nested_timed": timetable(height, duration(column(counts)), {"v": column(counts)}),
    }


VALUES = {
    "string": String("a"),
    "empty string": String(""),
    "missing string": strings([None]),
    "no strings": strings([[]]),
    "1×0 char": chars(shape=(1, 0)),
    "3×0 char": chars(shape=(3, 0)),
    "padded with NUL": chars("ab\0 ", "c\0\0\0"),
    "char pages": chars("ab  cd  ", shape=(2, 2, 2)),
    "surrogates": chars("\ud83d\ude00", "ab"),
    "complex integer": np.array([[(1, 2)]], [("real", "i1"), ("imag", "i1")]),
    "complex integers": np.ones((2, 2), [("real", "u2"), ("imag", "u2")]),
    "deleted handle": objects("lab.Rig", [None]),
    "date": datetime(DAY, "yyyy"),
    "zoned date": datetime(DAY, "yyyy Z", "Asia/Tokyo"),
    "zoned NaT": datetime(np.nan, "", "Asia/Tokyo"),
    "zoned row": datetime([0, DAY], "", "UTC"),
    "no zoned dates": datetime(np.zeros((0, 0)), "", "UTC"),
    "unknown zone": datetime([0, DAY], "", "Mars/Olympus"),
    "leap second": datetime([78_796_800_500, 1e12], "", "UTCLeapSeconds"),
    "infinite dates": datetime([np.inf, 0.25, np.nan, -np.inf]),
    "duration": duration(1 / 3),
    "tiny durations": duration([1e-9, 3e-9]),
    "infinite duration": duration(np.inf),
    "period": calendar(3),
    "periods": calendar([1, np.nan], 1 / 3),
    "category": categorical(1, protected=True),
    "categorical row": categorical([1, 2, 0]),
    "categorical page": categorical([[[1, 2]]]),
    "no categories": categorical(np.zeros((0, 0))),
    "fi": fi(-3),
    "fi array": fi([1, -2]),
    "fi of 64 bits": fi([2**62 + 1, 5], "i8", 64.0),
    "map": containers_map([np.int32(1)], [2.0], "int32", "any"),
    "empty map": containers_map([], [], "uint32", "char"),
    "map of dates": containers_map(["a"], [datetime(0, "HH")], "char", "any"),
    "dictionary of cells": dictionary(cells([1.0, "a"]), cells([1.0, 2.0])),
    "dictionary of dates": dictionary(duration(column([1 / 3, 2])), datetime(column([0, 1]), "HH")),
    "dictionary of structs": dictionary(column([1, 2], "i1"), structs(["a"], [(1.0,), (2.0,)])),
    "dictionary of categories": dictionary(strings([["a"]]), categorical(1)),
    "empty dictionary": dictionary(strings([[]]).T, column([])),
    "table without columns": table(5, {}),
    "table with user data": table(1, {"v": 1.0}, UserData=datetime(0, "HH")),
    "table with dimensions": table(1, {"v": 1.0}, DimensionNames=cells(["Who", "What"], (1, 2))),
    "regular timetable": timetable(3, regular(3.0), {"v": column([1, 2, 3])}),
    "empty timetable": timetable(0, datetime(column([]), "HH", "UTC"), {"v": column([])}),
    "timetable without columns": timetable(2, duration(column([1, 2])), {}),
    **{
        f"column of {height} {name}": table(height, {"v": values})
        for height in (0, 1, 3)
        for name, values in columns_of(height).items()
    },
}


@pytest.mark.parametrize("name", VALUES)
def test_every_kind_is_saved_as_it_was_wherever_it_is_and_however_it_is_copied(name, differences):
    value = VALUES[name]
    variables = {"v": value, "s": {"v": value}, "o": Object("lab.Holder", v=value)}
    variables |= {"c": cells([1.0, value]), "r": structs(["a", "v"], [(1.0, value)] * 2)}
    source = to_bytes(variables)
    data = mat_runtime.load(source)
    assert not isinstance(data["v"], Object | mat_runtime.Opaque) and repr(data)
    moved = {key: dict(item) if key == "s" else item for key, item in data.items()}
    for again in (data, moved, copy.deepcopy(data), pickle.loads(pickle.dumps(data))):
        assert differences(source, again) == ""
    assert differences(source, mat_runtime.load(source, exact=True)) == ""
    assert list(mat_runtime.load(to_bytes(mat_runtime.load(source, squeeze=True)))) == list(data)


@pytest.mark.parametrize("name", columns_of(0))
def test_a_column_keeps_its_class_when_rows_are_dropped_and_it_is_renamed(name, differences):
    frame = loaded(t=table(3, {"v": columns_of(3)[name]}))["t"]
    first = table(1, {"w": columns_of(1)[name]})
    assert differences({"t": first}, {"t": frame[:1].rename(columns={"v": "w"})}) == ""
    none = differences({"t": table(0, {"v": columns_of(0)[name]})}, {"t": frame[:0]})
    assert none == "" or name == "members"


@pytest.mark.parametrize(
    "name", ["date", "zoned date", "duration", "fi", "complex integer", "categorical row", "string"]
)
def test_a_single_value_needs_no_key(name, differences):
    value = loaded(v=VALUES[name])["v"]
    assert differences({"w": VALUES[name]}, {"w": value}) == ""
    if isinstance(value, np.generic):
        assert differences({"w": VALUES[name]}, {"w": pickle.loads(pickle.dumps(value))}) == ""
        plain = np.asarray(value)[()]
        assert (value, hash(value), repr(value)) == (plain, hash(plain), repr(plain))
        assert value - plain == plain - value and type(plain).__module__ == "numpy"
        pd.testing.assert_series_equal(pd.Series([value, value]), pd.Series([plain, plain]))
        assert np.array([value, plain]).dtype == plain.dtype


def test_ordinary_values_stay_plain():
    data = loaded(x=1.0, t="text", a=np.eye(2), m=chars("ab", "c "), c=["a"], d=datetime([0, 1]))
    kinds = [np.float64, str, *[np.ndarray] * 4]
    assert list(map(type, data.values())) == kinds and set(map(type, data)) == {str}
    assert loaded(t=pd.DataFrame({"v": [1.0], "s": ["a"]}))["t"].attrs == {}


def test_global_flags_and_shared_handles_survive_a_new_dict():
    rig = Object("lab.Rig")
    variables = Workspace(x=1.0, y=2.0, rig=rig, t=table(1, {"v": 1.0}, UserData=rig))
    variables.global_names = frozenset({"x"})
    data = dict(mat_runtime.load(to_bytes(variables)))
    data["x"], data["z"] = 3.0, data["x"]
    again = mat_runtime.load(to_bytes(data), exact=True)
    assert again.global_names == {"x"}
    assert again["t"].props["UserData"][0, 0] is again["rig"]


@pytest.mark.parametrize(
    ("old", "new", "saved"),
    [
        (1.0, 2000, 2000.0),
        (np.eye(2), 3, 3.0),
        (None, 3, 3.0),
        (np.float32(1), 0.5, np.float32(0.5)),
        (np.float32(1), 0.1, 0.1),
        (np.float32(1), 2**24 + 1, 2.0**24 + 1),
        (np.float32(1), 1j, np.complex64(1j)),
        (1j, 2, 2.0),
        (1.0, 2**53 + 1, 2**53 + 1),
        (np.uint8(1), 255.0, np.uint8(255)),
        (np.uint8(1), 256, 256),
        (np.uint8(1), -1, -1),
        (np.int32(1), 2.5, 2.5),
        (np.int32(1), float("nan"), float("nan")),
        (True, 0, False),
        (True, 2, 2.0),
        (1.0, True, True),
        (1.0, np.int8(2), np.int8(2)),
        (np.int8(2), np.float64(1), 1.0),
        (matrix([1, 2], "f4"), [3, 4, 5], matrix([3, 4, 5], "f4")),
        (1.0, [np.ones(2)] * 2, [np.ones(2)] * 2),
        (1.0, [[1], [2, 3]], [[1], [2, 3]]),
        (1.0, "text", "text"),
        ("text", 1, 1),
        ("text", "other", "other"),
        (String("text"), "other", String("other")),
        (strings([None]), "other", String("other")),
        (objects("lab.Rig", [None]), 1.0, 1.0),
        (chars(shape=(0, 5)), "a", "a"),
        (datetime(0, "HH"), np.datetime64(1, "D"), datetime(DAY, "HH")),
        (datetime(0, "HH"), None, None),
        (fi(1), 2, fi(32)),
        (fi([1, 2]), 0.5, fi(8)),
        (fi(1), matrix(0.3), 0.3),
    ],
)
def test_what_is_assigned_keeps_the_class_if_it_fits(old, new, saved, differences):
    def everywhere(value):
        variables = {"v": value, "s": {"v": value}, "u": {"v": value}, "c": cells([value, 1.0])}
        variables |= {"o": Object("lab.Holder", v=value, w=value)}
        variables |= {"m": containers_map(["v"], [value], "char", "any")}
        return variables | {"r": structs(["v"], [(value,)] * 2)}

    data = pickle.loads(pickle.dumps(loaded(**everywhere(old))))
    data["v"] = data["s"]["v"] = data["o"].v = data["m"]["v"] = new
    data["c"][0, 0] = data["r"][0, 0]["v"] = data["r"]["v"][1, 0] = new
    data["u"].update(v=new)
    vars(data["o"]).update(w=new)
    assert differences(everywhere(saved), data) == ""


def test_many_elements_can_be_assigned_at_once(differences):
    data = loaded(r=structs(["a", "b"], [(1.0, np.int8(1))] * 3), c=cells([1.0, np.uint8(1), "a"]))
    data["r"]["a"] = 2
    data["r"][1:]["b"][:, 0] = [3, 4]
    data["r"][0, 0] = (5, 6)
    data["c"][[0, 1]] = 7
    data["new"] = 1
    rows = [(5.0, np.int8(6)), (2.0, np.int8(3)), (2.0, np.int8(4))]
    expected = {"r": structs(["a", "b"], rows), "c": cells([7.0, np.uint8(7), "a"]), "new": 1}
    assert differences(expected, data) == ""


def test_a_list_that_was_assigned_can_still_be_filled(differences):
    data = loaded(x=1.0)
    data["x"] = numbers = []
    numbers.append(1)
    assert differences({"x": 1.0}, data) == ""


def test_changed_arrays_are_saved_with_what_still_applies(differences):
    third = 1 / 3
    data = loaded(
        d=duration([third, 2, np.inf]),
        t=datetime([DAY, 0], "dd", "+0530"),
        c=categorical([1, 2, 2], protected=True),
        q=fi([1, 2, 3]),
        wide=fi([2**62 + 1, 5], "i8", 64.0),
        m=chars("ab\0 ", "c\0\0\0"),
        z=np.ones((1, 2), [("real", "i1"), ("imag", "i1")]),
        cells=cells([objects("lab.Rig", [None]), duration(1), "a"]),
    )
    data["sliced"], data["later"] = data["d"][:, 1::-1].copy(), data["d"][:, 1:2] * 2
    data["d"][0, 1] = np.timedelta64(5, "ms")
    data["t"] = data["t"].sort_values()
    data["c"] = data["c"][data["c"] == "high"]
    data["large"], data["sum"] = data["q"] > 0.1, data["q"].sum()
    data["q"] = data["q"][:, 1:] * 2
    data["wide"][0, 1] = -1
    data["m"][1] = "new"
    data["half"], data["z"] = data["z"] / 2, data["z"] * 2
    data["cells"] = data["cells"][1::-1]
    expected = dict(
        d=duration([third, 5, np.inf]),
        t=datetime([0, DAY], "dd", "+0530"),
        c=categorical([2, 2], protected=True),
        q=fi([4, 6]),
        wide=fi([2**62 + 1, -16], "i8", 64.0),
        m=chars("ab\0 ", "new "),
        z=np.full((1, 2), 2, [("real", "i1"), ("imag", "i1")]),
        cells=cells([duration(1), objects("lab.Rig", [None])]),
        sliced=duration([2, third]),
        later=duration(4),
        large=matrix([0, 1, 1], bool),
        sum=0.375,
        half=matrix([0.5 + 0.5j] * 2, complex),
    )
    assert differences(expected, data) == ""


@pytest.mark.parametrize("number", [0.3, 128, -128.0625, float("nan")])
def test_a_number_that_a_fi_cannot_hold_is_an_error(number):
    data = loaded(s={"one": fi(1)}, q=fi([1, 2]))
    data["s"]["one"] = data["q"][0, 0] = number
    for name, path in [("s", "s.one"), ("q", "q")]:
        with pytest.raises(ValueError, match=f"{path}: this fi cannot hold .* -128 to 127.9375"):
            to_bytes({name: data[name]})
    assert loaded(q=np.asarray(data["q"]))["q"].dtype == float


def test_a_fi_of_several_words_or_with_a_slope_is_encoded(differences):
    sloped = dict(Scaling="SlopeBias", SlopeAdjustmentFactor=1.6, Bias=1.0)
    data = loaded(long=fi(column([1, 0, 2, 0]), "u4", 40.0), sloped=fi([1, 2], **sloped))
    data["long"][1, 0], data["sloped"][0, 1] = -1, 1.7
    expected = dict(
        long=fi(column([1, 0, 2**32 - 16, 255]), "u4", 40.0), sloped=fi([1, 7], **sloped)
    )
    assert differences(expected, data) == ""


def readings(rows=(0, 1, 2), names=("site", "pressure", "when"), shown=None, pressure=240.5):
    rows = list(rows)
    parts = {
        "site": (cells(["inlet", "outlet", "secret"])[rows], "", "unset", "a"),
        "pressure": (column([101.3, pressure, 7])[rows], "kPa", "step", "b"),
        "when": (datetime(column([2 * DAY, 1 / 3, DAY])[rows], "dd-MMM"), "", "event", "c"),
        "new": (column([1, 2, 3])[rows], "", "unset", None),
    }
    values, units, continuity, tags = zip(*(parts[name] for name in names), strict=True)
    return table(
        len(rows),
        dict(zip(shown or names, values, strict=True)),
        VariableUnits=cells(units, (1, -1)),
        VariableContinuity=cells(continuity, (1, -1)),
        VariableCustomProps={"tag": strings(tags)},
        CustomProps={"rig": 4.0},
        UserData={"gain": np.eye(2), "by": String("me")},
    )


def assign_cell(frame):
    frame.loc[1, "pressure"] = 240
    return frame


@pytest.mark.parametrize(
    ("change", "expected"),
    [
        (assign_cell, dict(pressure=240)),
        (lambda t: t.copy(), {}),
        (lambda t: t[:2], dict(rows=[0, 1])),
        (lambda t: t[t.pressure > 200].reset_index(drop=True), dict(rows=[1])),
        (lambda t: t.sort_values("when", ignore_index=True), dict(rows=[1, 2, 0])),
        (lambda t: pd.concat([t, t[:1]], ignore_index=True), dict(rows=[0, 1, 2, 0])),
        (lambda t: t.drop(columns="site"), dict(names=["pressure", "when"])),
        (lambda t: t[["when", "pressure"]], dict(names=["when", "pressure"])),
        (lambda t: t.assign(new=[1.0, 2, 3]), dict(names=["site", "pressure", "when", "new"])),
        (lambda t: t[["site"]].assign(new=[1.0, 2, 3]), dict(names=["site", "new"])),
        (lambda t: t.rename(columns=str.upper), dict(shown=["SITE", "PRESSURE", "WHEN"])),
        (
            lambda t: t.rename(columns={"pressure": "p"})[["p", "site"]][:2],
            dict(rows=[0, 1], names=["pressure", "site"], shown=["p", "site"]),
        ),
    ],
)
def test_a_changed_table_keeps_what_still_applies(change, expected, differences):
    changed = change(loaded(t=readings())["t"])
    assert differences({"t": readings(**expected)}, {"t": changed}) == ""


def test_joined_and_replaced_arrays_keep_their_classes(differences):
    data = loaded(q=fi([1, 2]), r=fi([1, 2]), t=datetime([0, 1], "HH"), table=readings())
    data["joined"], data["r"] = np.hstack([data["q"], [[1.0]]]), [1, 2]
    data["t"] = np.array([[1, 2]], "M8[D]")
    frame = data.pop("table")
    expected = dict(q=fi([1, 2]), r=fi([16, 32]), t=datetime([DAY, 2 * DAY], "HH"))
    assert differences(expected | {"joined": fi([1, 2, 16])}, data) == ""
    frame["site"] = frame["when"].dt.date
    assert loaded(t=frame)["t"]["site"].dtype.kind == "M"


@given(st.lists(st.floats() | st.floats(-1e13, 1e13) | st.floats(-1, 1), min_size=1, max_size=3))
def test_any_times_are_saved_to_the_bit(millis):
    times = {"d": duration(column(millis)), "t": datetime(column(millis))}
    times["z"] = datetime(column(millis), "", "Europe/Oslo")
    with warnings.catch_warnings(action="ignore"):
        data = loaded(**times, table=table(len(millis), times))
    saved = mat_runtime.load(to_bytes(data), exact=True)
    for value in (saved["d"], saved["t"], saved["z"], *saved["table"].data.flat):
        np.testing.assert_array_equal(
            value.millis if value.class_name == "duration" else value.data, column(millis)
        )


def test_what_was_dropped_from_a_table_is_not_in_the_file():
    frame = loaded(t=readings())["t"]
    assert b"secret" in to_bytes({"t": frame}, "6").replace(b"\0", b"")
    for kept in (frame[:2], frame.drop(columns="site")):
        assert b"secret" not in to_bytes({"t": kept}, "6").replace(b"\0", b"")
    assert b"gain" in to_bytes({"t": frame}, "6")
    del frame.attrs["matlab"]
    assert b"gain" not in to_bytes({"t": frame}, "6")


def test_new_attrs_join_the_user_data():
    data = loaded(t=readings(), u=table(1, {"v": 1.0}, UserData="note"))
    data["t"].attrs["run"] = data["u"].attrs["run"] = 2.0
    paths = [f"{name}.Properties.UserData" for name in data]
    joined, beside = mat_runtime.load(to_bytes(data), paths).values()
    assert (list(joined), beside) == (["gain", "by", "run"], {"UserData": "note", "run": 2.0})


def test_cells_of_every_column_can_be_assigned_to(differences):
    columns = columns_of(3)
    frame = loaded(t=table(3, columns))["t"]
    for name in frame:
        frame.at[2, name] = frame.at[2, name]
    frame.loc[0, ["cellstr", "chars", "members"]] = ["b", "longer", "green"]
    frame.loc[0, "cell_of_numbers"] = 2
    frame.loc[1, "fi"] = 2
    frame.at[0, "matrix"] = [7, 8]
    frame.at[1, "struct"]["a"] = 9
    columns["cellstr"][0, 0], columns["cell_of_numbers"][0, 0] = "b", 2.0
    columns["matrix"][0], columns["struct"]["a"][1, 0] = [7, 8], 9.0
    columns["members"][0, 0] = Colour.green
    columns |= {"chars": chars("longer", "ab    ", "ab    "), "fi": fi(column([0, 32, 2]))}
    assert differences({"t": table(3, columns)}, {"t": frame}) == ""


def test_regular_times_stay_regular_while_they_are():
    frame = loaded(t=timetable(3, regular(3.0), {"v": column([1, 2, 3])}))["t"]

    def row_times(changed):
        return mat_runtime.load(to_bytes({"t": changed}), exact=True)["t"].any["rowTimes"][0, 0]

    assert row_times(frame[:2] * 2)["sampleRate"] == 3
    assert row_times(frame[1:]).millis.ravel().tolist() == [1000 / 3, 2000 / 3]
    assert str(row_times(frame[1:]).fmt) == "s"


def test_a_models_matrices_can_be_assigned_to(differences):
    data = loaded(**{name: state_space(np.eye(2)) for name in "ABCD"})
    data["A"].A[0, 0] = -2
    data["B"].A = np.array([[-2, 0], [0, 1]])
    data["C"].A, data["C"].Ts = [[-2, 0], [0, 1]], 1
    data["D"].Data_.a = np.eye(2)
    data["D"].A[0, 0] = -2
    expected = {name: state_space([[-2, 0], [0, 1]], float(name == "C")) for name in "ABCD"}
    assert differences(expected, data) == ""


@pytest.mark.parametrize("name", ["timeseries_plain", "timeseries_streaming"])
def test_the_times_and_samples_of_a_timeseries_can_be_assigned_to(root, name):
    def load(source):
        data = mat_runtime.load(source).values()
        return next(each for each in data if getattr(each, "class_name", "") == "timeseries")

    series = load(root / "tests" / "fixtures" / "faults" / f"{name}.mat")
    series.Time[-1], series.Data[0] = 99, 7
    again = load(to_bytes({"ts": series}))
    assert (again.Time[-1], again.Data.flat[0]) == (99, 7)
    series.Time = [0, 5]
    series.Data = np.ones(7)
    with pytest.raises(ValueError, match="Time has 2 elements"):
        to_bytes({"ts": series})
    series.Data = column([1, 2])
    again = load(to_bytes({"ts": series}))
    assert (again.Time.tolist(), again.Data.tolist()) == ([[0], [5]], [[1], [2]])


def test_maps_and_dictionaries_keep_their_classes_with_new_entries(differences):
    data = loaded(
        m=containers_map([np.int32(1)], [2.0], "int32", "double"),
        d=dictionary(column([1], "i1"), column([2], "f4")),
        s=dictionary(strings("a"), strings("b")),
    )
    data["m"][3] = data["d"][3] = 4
    data["s"]["c"] = "d"
    expected = dict(
        m=containers_map([np.int32(1), np.int32(3)], [2.0, 4.0], "int32", "double"),
        d=dictionary(column([1, 3], "i1"), column([2, 4], "f4")),
        s=dictionary(strings([["a"], ["c"]]), strings([["b"], ["d"]])),
    )
    assert differences(expected, data) == ""


def test_other_libraries_take_the_values_as_plain_ones(tmp_path):
    data = loaded(t=readings(), s={"a": String("x"), "e": chars(shape=(1, 0))}, q=fi([[1, 2]] * 2))
    frame, other = data["t"], loaded(t=readings(names=["pressure"]))["t"]
    assert json.dumps(data["s"]) == '{"a": "x", "e": ""}' and data["s"] == {"a": "x", "e": ""}
    assert repr(data["s"]) == "{'a': 'x', 'e': ''}" and repr(data["q"]).startswith("array(")
    assert pd.concat([frame, other]).attrs["units"] == {"pressure": "kPa"}
    frame.to_parquet(tmp_path / "t.parquet")
    back = pd.read_parquet(tmp_path / "t.parquet")
    pd.testing.assert_frame_equal(back, frame)
    assert mat_runtime.load(to_bytes({"t": back}), "t.Properties.UserData").popitem()[1].size == 0
    assert dask.dataframe.from_pandas(frame, 2).pressure.max().compute() == 240.5
    assert dask.array.from_array(data["q"], 1).sum().compute() == 0.375
    assert xr.DataArray(data["q"]).mean() == data["q"].mean() == np.median(data["q"])
    assert frame.to_xarray()["pressure"].max() == 240.5
    stream = io.BytesIO()
    compat.savemat(stream, loaded(s={"a": String("x"), "d": duration(1).fmt}, q=fi([1, 2])))
    assert compat.whosmat(stream) == [("s", (1, 1), "struct"), ("q", (1, 2), "double")]


@pytest.mark.parametrize(
    ("left", "right", "place"),
    [
        (categorical(1), categorical(1, protected=True), "not protected vs protected"),
        (*(containers_map([], [], "char", kind) for kind in ("any", "char")), "ValueType"),
        (*(containers_map([], [], kind, "any") for kind in ("char", "double")), "KeyType"),
        (table(1, {"v": 1.0}), table(1, {"v": 1.0}, DimensionNames=["A", "Variables"]), "Names{1}"),
    ],
)
def test_diff_sees_what_a_save_could_lose(left, right, place, differences):
    assert place in differences({"v": left}, {"v": right})


def test_values_from_python_have_the_stored_form_of_matlabs():
    frame = pd.DataFrame({"t": ["a"], "c": pd.Categorical(["x"]), "d": pd.to_datetime([0])})
    made = mat_runtime.load(to_bytes({"v": frame}), exact=True)["v"]
    assert " ".join(vars(made)) == "data ndims nrows rownames nvars varnames props"
    assert (made.nrows.dtype, made.rownames.shape, made.varnames.shape) == (float, (0, 0), (1, 3))
    text, category, date = made.data.flat
    assert (text.class_name, text.any.dtype, text.any.shape) == ("string", np.uint64, (1, 6))
    assert " ".join(vars(category)) == "categoryNames codes isProtected isOrdinal"
    assert (category.codes.dtype, category.isOrdinal.dtype) == (np.uint8, bool)
    assert (list(vars(date)), date.data.dtype) == (["data", "fmt", "tz"], float)
