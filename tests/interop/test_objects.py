"""mat-io reads the objects that views build, and views read what mat-io and MATLAB save."""

import json

import matio
import numpy as np
import pandas as pd
import pytest

pytestmark = pytest.mark.filterwarnings("ignore::matio.utils.matclass.MatConvertWarning")

TIMES = np.array(["2024-03-31T00:30", "NaT", "2024-03-31T01:30:00.000000123"], "M8[ns]")
LAPS = np.array([1_500_000, -250, "NaT"], "m8[us]")


@pytest.fixture(scope="module", params=["6", "7", "7.3"])
def ours(request, view_files):
    return matio.load_from_mat(view_files / f"{request.param}.mat", add_table_attrs=True)


def plain(values):
    return [None if pd.isna(value) else value for value in np.ravel(values)]


def test_mat_io_reads_our_strings_and_times(ours):
    assert plain(ours["strings"]) == ["naïve 😀", None, ""]
    np.testing.assert_array_equal(ours["times"], TIMES.reshape(3, 1))
    np.testing.assert_array_equal(ours["laps"], LAPS.reshape(3, 1))
    assert [part.astype(int) for part in ours["term"][0, 0]] == [14, 3, 500]


def test_mat_io_reads_our_categoricals(ours):
    sizes = ours["sizes"]
    assert (list(sizes.categories), sizes.ordered) == (["small", "medium", "large"], True)
    assert sizes.codes.tolist() == [[2], [-1], [0]]


def test_mat_io_reads_our_tables(ours):
    table = ours["table"]
    assert list(table.index) == ["a", "b", "c"]
    assert plain(table["depth (m)"]) == [0.1, None, -1e300]
    assert table["id"].tolist() == [1, 2**64 - 1, 3]
    assert plain(table["note"]) == ["naïve 😀", None, ""]
    assert plain(table["size"]) == ["large", None, "small"]
    assert table["xy_2"].tolist() == [4, 5, 6]
    np.testing.assert_array_equal(table["time"], TIMES)
    assert table.attrs["Description"] == "Dives"
    assert table.attrs["VariableUnits"][:2] == ["m", ""]
    assert table.attrs["VariableDescriptions"][:2] == ["", "serial number"]


def test_mat_io_reads_our_timetables(ours):
    np.testing.assert_array_equal(ours["listed"].index, TIMES)
    np.testing.assert_array_equal(ours["regular"].index, np.array([0, 4, 8], "m8[ms]"))
    assert ours["regular"].index.name == "Time"
    assert ours["regular"]["volts"].tolist() == [0.5, 1.5, 2.5]


def test_mat_io_reads_our_maps(ours):
    assert [(k, v.item()) for k, v in ours["by_name"].items()] == [("height", 3), ("width", 4)]
    assert [(k, v.item()) for k, v in ours["by_number"].items()] == [(-1.5, "less"), (7, "seven")]
    wheels = ours["wheels"].properties["data"][0, 0]
    assert (plain(wheels["Key"]), plain(wheels["Value"])) == (["car", "bike"], [4, 2])


def agrees(ours, theirs):
    """Whether a value of our plain JSON is the one that mat-io gives."""
    if isinstance(theirs, pd.DataFrame):
        return len(ours) == len(theirs) and all(
            row_agrees(row, theirs, number) for number, row in enumerate(ours)
        )
    if isinstance(theirs, matio.utils.MatlabOpaque):
        return agrees_by_name(ours, {"$class": theirs.classname, **theirs.properties})
    if isinstance(theirs, matio.utils.MatlabContainerMap):
        if isinstance(ours, list):
            ours = {entry["key"]: entry["value"] for entry in ours}
        return agrees_by_name(ours, theirs)
    if isinstance(theirs, np.ndarray | pd.Categorical):
        theirs = np.asarray(theirs)
        if theirs.size == 0:
            return ours in ([], "")
        if theirs.size == 1:
            return agrees(ours, theirs.flat[0])
        rows = theirs.ravel() if theirs.ndim == 2 and 1 in theirs.shape else theirs
        return len(ours) == len(rows) and all(map(agrees, ours, rows))
    if isinstance(theirs, np.void):
        if "months" in theirs.dtype.names:
            return ours == calendar_text(*(int(part.astype(int)) for part in theirs))
        return agrees_by_name(ours, {name: theirs[name] for name in theirs.dtype.names})
    if pd.isna(theirs):
        return ours in (None, "NaN")
    if isinstance(theirs, np.datetime64 | pd.Timestamp):
        return pd.Timestamp(ours).value == pd.Timestamp(theirs).value
    if isinstance(theirs, np.timedelta64 | pd.Timedelta):
        nanos = np.array([theirs]).astype("m8[ns]").astype(int)[0]
        return round(float(ours.replace("PT", "").removesuffix("S")) * 1e9) == nanos
    return ours == theirs


def agrees_by_name(ours, theirs):
    return set(ours) == set(theirs) and all(agrees(ours[name], theirs[name]) for name in ours)


def row_agrees(row, frame, number):
    theirs = {name: column.iloc[number] for name, column in frame.items()}
    if not isinstance(frame.index, pd.RangeIndex):
        theirs[next(iter(row))] = frame.index[number]
    for name in set(row) - set(theirs):
        row |= {f"{name}_{column + 1}": item for column, item in enumerate(row.pop(name))}
    return agrees_by_name(row, theirs)


def calendar_text(months, days, millis):
    counts = [(months // 12, "Y"), (months % 12, "M"), (days, "D")]
    time = f"T{millis / 1000:g}S" if millis else ""
    return "P" + "".join(f"{count}{unit}" for count, unit in counts if count) + time


def assert_views_agree(mat, path):
    ours = json.loads(mat("export", path, "--to", "json").stdout)
    theirs = matio.load_from_mat(path)
    assert ours.keys() == theirs.keys()
    # mat-io gives only the stored properties of a dictionary.
    names = [name for name in ours if not name.startswith("dict_")]
    assert names
    assert [name for name in names if not agrees(ours[name], theirs[name])] == []


@pytest.mark.parametrize("version", ["v7", "v73"])
@pytest.mark.parametrize("topic", ["time", "tables", "maps", "string"])
def test_views_of_matlabs_files_agree_with_mat_io(mat, corpus, topic, version):
    assert_views_agree(mat, corpus / f"mat-io/data/test_{topic}_{version}.mat")


@pytest.mark.parametrize("version", ["v7", "v7.3"])
def test_views_read_what_mat_io_saves(mat, tmp_path, version):
    strings = np.array([["naïve 😀", np.nan, ""]], np.dtypes.StringDType(na_object=np.nan))
    sizes = pd.Categorical(["large", None, "small"], ["small", "large"], ordered=True)
    times = TIMES.astype("M8[ms]")
    columns = {"depth": [0.1, np.nan, 3], "note": ["a", None, "c"], "size": sizes, "time": times}
    variables = {
        "strings": strings,
        "times": times.reshape(1, 3),
        "laps": np.array([[5, -7]], "m8[s]"),
        "table": pd.DataFrame(columns, index=["p", "q", "r"]),
        "timetable": pd.DataFrame({"volts": [1.5, 2.5]}, index=pd.DatetimeIndex(times[::2])),
        "map": matio.utils.MatlabContainerMap({"a": np.array([[1.5]]), "b": np.array(["text"])}),
    }
    matio.save_to_mat(tmp_path / "theirs.mat", variables, version=version)
    assert_views_agree(mat, tmp_path / "theirs.mat")
