"""Values as they are stored, from `exact=True`."""

import pickle
import warnings

import mat_runtime
import numpy as np
import pandas as pd
import pytest

pytestmark = pytest.mark.filterwarnings("ignore::mat_runtime.MatWarning")


def test_a_public_file_is_saved_as_it_was(mat, public_file, tmp_path):
    try:
        mat_runtime.save(tmp_path / "exact.mat", mat_runtime.load(public_file, exact=True))
    except mat_runtime.MatError:
        mat("convert", public_file, tmp_path / "converted.mat", status=1)
        pytest.skip("it does not convert")
    # Streamed records that no variable holds are not loaded.
    differences = mat("diff", public_file, tmp_path / "exact.mat", status=None)
    assert all(line.startswith("record #sigstream#") for line in differences.stdout.splitlines())
    assert differences.returncode == 0 or "no variable holds" in differences.stderr

    # Squeezing loses shapes, but `save` takes all that it gives.
    with warnings.catch_warnings():
        warnings.filterwarnings("error", ".*: a .* is left as it is stored")
        squeezed = mat_runtime.load(public_file, squeeze=True)
    assert all(repr(value) for value in squeezed.values())
    mat_runtime.save(tmp_path / "squeezed.mat", squeezed)
    assert list(mat_runtime.load(tmp_path / "squeezed.mat", squeeze=True)) == list(squeezed)


@pytest.mark.parametrize("exact", [False, True])
def test_our_own_files_are_saved_as_they_were_after_pickling(mat, root, tmp_path, exact):
    files = sorted((root / "tests" / "fixtures" / "released").rglob("*.mat"))
    assert files
    for file in files:
        data = pickle.loads(pickle.dumps(mat_runtime.load(file, exact=exact)))
        mat_runtime.save(tmp_path / "copy.mat", data)
        assert mat("diff", file, tmp_path / "copy.mat").stdout == ""


def test_nothing_is_simplified(tmp_path):
    variables = {"x": 1.0, "t": "hi", "s": {"a": 1}, "d": np.datetime64("2020-01-01")}
    mat_runtime.save(tmp_path / "a.mat", variables)
    exact = mat_runtime.load(tmp_path / "a.mat", exact=True)
    assert exact["x"].shape == exact["s"].shape == exact["s"]["a"][0, 0].shape == (1, 1)
    assert (type(exact["t"]), exact["t"].shape, str(exact["t"])) == (
        mat_runtime.CharArray,
        (1, 2),
        "hi",
    )
    assert exact["d"].class_name == "datetime"
    exact["d"].data[0, 0] += 1000
    mat_runtime.save(tmp_path / "b.mat", exact)
    assert mat_runtime.load(tmp_path / "b.mat")["d"] == np.datetime64("2020-01-01T00:00:01")
    with pytest.raises(ValueError, match="squeeze"):
        mat_runtime.load(tmp_path / "a.mat", exact=True, squeeze=True)


@pytest.mark.parametrize(
    ("name", "value", "place"),
    [
        ("arrayProps", {"TableCustomProperties": {"rig": "A"}}, "CustomProperties.rig"),
        ("varContinuity", ["step"], "v continuity"),
        ("timeEvents", pd.DataFrame({"label": ["trip"]}, pd.to_timedelta([1])), "Events"),
    ],
)
def test_diff_sees_the_other_properties_of_a_timetable(mat, tmp_path, name, value, place):
    mat_runtime.save(tmp_path / "a.mat", {"t": pd.DataFrame({"v": [1.0]}, pd.to_timedelta([1]))})
    exact = mat_runtime.load(tmp_path / "a.mat", exact=True)
    exact["t"].any[name][0, 0] = value
    mat_runtime.save(tmp_path / "b.mat", exact)
    assert place in mat("diff", tmp_path / "a.mat", tmp_path / "b.mat", status=1).stdout
