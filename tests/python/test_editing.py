"""`open(path, "r+")`."""

import gc
import pickle
import shutil

import mat_runtime
import numpy as np
import pandas as pd
import pytest
from mat_runtime import MatError, MatWarning


@pytest.fixture
def path(mat, example, version, tmp_path):
    mat("convert", example, tmp_path / "run.mat", "--format", version)
    return tmp_path / "run.mat"


def changed(mat, example, path):
    return [
        line.split(": ")[0] for line in mat("diff", example, path, status=None).stdout.splitlines()
    ]


def test_paths_are_assigned_and_deleted(mat, example, path):
    with mat_runtime.open(path, "r+") as file:
        before = file.version
        file["config.rate"] = 2000
        file["readings.pressure(2)"] = 240.0
        file["runs(1).peaks"] = [1, 2]
        file["runs(2).rpm"] = np.int16(7)
        file["note"] = "checked"
        del file["samples"]
        assert (file["config.rate"], file["note"]) == (2000, "checked")
        assert set(file) == {"config", "runs", "readings", "note"} and "samples" not in file
        assert changed(mat, example, path) == []
    data = mat_runtime.load(path)
    assert type(data["config"]["rate"]) is np.float64 and data["readings"]["pressure"][1] == 240
    assert (
        data["runs"][0, 0]["peaks"].dtype == float and type(data["runs"][0, 1]["rpm"]) is np.int16
    )
    assert len(changed(mat, example, path)) == 6
    with mat_runtime.open(path) as file:
        assert file.version == before


def test_values_that_are_changed_in_place_are_written(path):
    with mat_runtime.open(path, "r+") as file:
        config = file["config"]
        file["config.title"] = "Pump 2"
        config["rate"] = 5
        config["new"] = 1.5
        file["runs"][0, 1]["name"] = "fast"
        file["runs(1).peaks"][0, 1] = 9
        assert file["config.rate"] == 5 and file["config"]["title"] == "Pump 2"
        replaced = file["runs(3)"]
        file["runs(3)"] = {**replaced, "rpm": 1.0}
        replaced["rpm"] = 2.0
    data = mat_runtime.load(path, squeeze=True)
    assert [data["config"][name] for name in ["title", "rate", "new"]] == ["Pump 2", 5, 1.5]
    assert data["runs"][1]["name"] == "fast" and list(data["runs"][0]["peaks"]) == [0.11, 9]
    assert data["runs"][2]["rpm"] == 1


def test_two_changes_of_one_array_are_refused_and_neither_is_lost_unseen(path):
    before = path.read_bytes()
    file = mat_runtime.open(path, "r+")
    peaks = file["runs(1).peaks"]
    file["runs(1).peaks(1)"] = 5
    peaks[0, 1] = 6
    with pytest.raises(ValueError, match=r"runs\(1\).peaks was changed both"):
        file.close()
    assert path.read_bytes() == before


def test_a_lazy_array_is_assigned_to(tmp_path):
    path, expected = tmp_path / "a.mat", np.arange(12, dtype=np.int16).reshape(3, 4)
    mat_runtime.save(path, {"x": expected})
    with mat_runtime.open(path, "r+") as file:
        x = file["x"]
        for key, value in [
            ((0, 1), 50),
            (-1, [1, 2, 3, 4]),
            ((..., slice(None, None, -2)), [8, 9]),
        ]:
            x[key] = expected[key] = value
        file["x"] *= 2
        assert (x[...] == expected * 2).all()
        with pytest.raises(MatError, match=r"2\.5 does not fit int16"):
            x[0, 0] = 2.5
        with pytest.raises(TypeError, match="close it"):
            pickle.dumps(x)
        file["y"] = x
        file["x"] = [1, 2]
        with pytest.raises(ValueError, match="another size"):
            x[0]
    np.testing.assert_array_equal(mat_runtime.load(path)["y"], expected * 2, strict=True)


def test_a_shared_handle_stays_shared(tmp_path, version):
    path, sensor = tmp_path / "a.mat", mat_runtime.Object("lab.Sensor", gain=1.0, offset=0.0)
    mat_runtime.save(path, {"sensor": sensor, "rig": {"first": sensor}}, format=version)
    with mat_runtime.open(path, "r+") as file:
        file["sensor.gain"] = 2
        file["rig"]["first"].offset = 3
    data = mat_runtime.load(path)
    assert data["rig"]["first"] is data["sensor"]
    assert (data["sensor"].gain, data["sensor"].offset) == (2, 3)


def test_a_table_takes_times_and_a_frame(path):
    with mat_runtime.open(path, "r+") as file:
        file["readings.time(1)"] = pd.Timestamp("2025-01-01")
        frame = file["readings"].to_pandas()
        file["readings"] = frame.head(2)
    readings = mat_runtime.load(path)["readings"]
    assert (len(readings), readings["time"][0].year) == (2, 2025)


def test_an_error_or_mere_reading_leaves_the_file_alone(path):
    before = path.read_bytes(), path.stat().st_ino
    with mat_runtime.open(path, "r+") as file:
        assert len(dict(file)) == 4
        for missing in ["confg.rate", "config.a.b", "samples(999)"]:
            with pytest.raises(KeyError):
                file[missing] = 1
        with pytest.raises(KeyError, match="samples"):
            del file["sample"]
        with pytest.raises(MatError, match="expected numbers"):
            file["readings.pressure(1)"] = "high"
    with pytest.raises(ZeroDivisionError), mat_runtime.open(path, "r+") as file:
        file["config.rate"] = 1
        file["config.title"] = 1 / 0
    with pytest.raises(ValueError, match="closed"):
        file["config.rate"] = 1
    file = mat_runtime.open(path, "r+")
    file["x"] = 1
    with pytest.warns(MatWarning, match="not closed"):
        del file
        gc.collect()
    assert (path.read_bytes(), path.stat().st_ino) == before


def test_only_a_local_file_opens_to_be_changed(example, tmp_path):
    path = shutil.copyfile(example, tmp_path / "a.mat")
    with pytest.raises(TypeError, match="local file"):
        mat_runtime.open(example.read_bytes(), "r+")
    with pytest.raises(ValueError, match="mode"):
        mat_runtime.open(path, "w")
    with pytest.raises(ValueError, match="salvage"):
        mat_runtime.open(path, "r+", salvage=True)
    with mat_runtime.open(path) as file, pytest.raises(TypeError, match=r"r\+"):
        file["x"] = 1
    with mat_runtime.open(path, "r+"), pytest.raises(TimeoutError):
        mat_runtime.open(path, "r+", lock_timeout=0)


def test_plain_saves_a_table_as_a_struct(example, tmp_path):
    with pytest.warns(MatWarning, match="readings.*units"):
        mat_runtime.save(tmp_path / "a.mat", mat_runtime.load(example), plain=True)
    readings = mat_runtime.load(tmp_path / "a.mat", squeeze=True)["readings"]
    assert isinstance(readings, dict) and list(readings["site"][:2]) == ["inlet", "outlet"]
