"""Signals and the classes that hold them, from Python and in the files that `mat` writes."""

import json
import pickle

import mat_runtime
import numpy as np
import pandas as pd
import pytest
import scipy.io
from mat_runtime import Object, Signal
from numpy.testing import assert_array_equal

TIMES = np.array([0.0, 1.0, 1.0, 2.0])


@pytest.fixture
def faults(root):
    return root / "tests" / "fixtures" / "faults"


@pytest.fixture
def run(tmp_path):
    signals = {
        "level": Signal("level", TIMES, np.array([1.0, 2.0, 3.0, 4.0]), unit="m"),
        "grid": Signal("grid", TIMES, np.arange(24, dtype="i2").reshape(4, 2, 3)),
        "slow": Signal("slow", np.array([1.0, 1.5]), np.array([[5.0, 6.0], [7.0, 8.0]])),
    }
    mat_runtime.save(tmp_path / "run.mat", {"out": signals})
    return tmp_path / "run.mat"


def test_a_signal_is_saved_as_a_timeseries_and_found_again(run):
    with mat_runtime.signals(run) as signals:
        assert list(signals) == ["out.level", "out.grid", "out.slow"]
        assert (signals.info["out.grid"].shape, signals["level"].unit) == ((4, 2, 3), "m")
        assert_array_equal(signals["grid"].x, TIMES)
        assert_array_equal(
            signals["grid"].y, np.arange(24, dtype="i2").reshape(4, 2, 3), strict=True
        )
        assert "level" in signals and "out.*" not in signals and "depth" not in signals
        assert "0 to 2 s" in str(signals)
        assert list(pickle.loads(pickle.dumps(signals.select("*l*")))) == ["out.level", "out.slow"]
        for name in ("depth", "out.*"):
            with pytest.raises(KeyError):
                signals[name]
    with pytest.raises(ValueError, match="closed"):
        signals["level"]
    series = mat_runtime.load(run)["out"]["grid"]
    assert (series.class_name, series.Data.shape) == ("timeseries", (2, 3, 4))
    with pytest.raises(ValueError, match="never fall"):
        mat_runtime.save(run, {"bad": Signal("bad", TIMES[::-1], TIMES)})


@pytest.mark.parametrize("long", [False, True])
def test_a_frame_is_what_the_command_writes_as_csv_and_parquet(mat, run, tmp_path, long):
    frame = mat_runtime.signals(run).to_pandas(long=long)
    frame = frame if long else frame.reset_index()
    for name, read in [("a.csv", pd.read_csv), ("a.parquet", pd.read_parquet)]:
        mat("signals", run, "-o", tmp_path / name, *["--long"] * long)
        pd.testing.assert_frame_equal(read(tmp_path / name), frame, check_dtype=False)
    if not long:
        assert frame["time"].tolist() == [0, 1, 1, 1.5, 2]
        assert_array_equal(frame["out.slow_2"], [np.nan, 6, np.nan, 8, np.nan])


def test_npz_json_and_mat_hold_the_same_arrays(mat, run, tmp_path):
    for extension in ("npz", "json", "mat"):
        mat("signals", run, "-o", tmp_path / f"a.{extension}")
    arrays = np.load(tmp_path / "a.npz")
    listed = {one["name"]: one for one in json.loads((tmp_path / "a.json").read_text())}
    for name, signal in mat_runtime.signals(run).items():
        for part in "xy":
            assert_array_equal(arrays[f"{name}.{part}"], getattr(signal, part), strict=True)
            assert listed[name][part] == getattr(signal, part).tolist()
    saved = scipy.io.loadmat(tmp_path / "a.mat", simplify_cells=True)["out_level"]
    assert (saved["time"].tolist(), saved["signals"]["label"]) == (TIMES.tolist(), "out.level")


@pytest.mark.parametrize("zone", [None, "Europe/Oslo"])
@pytest.mark.parametrize("count", [1, 3])
def test_dates_stay_dates(mat, tmp_path, zone, count):
    index = pd.date_range("2024-03-01", periods=count, tz=zone, name="time")
    mat_runtime.save(tmp_path / "a.mat", {"log": pd.DataFrame({"v": 1.5}, index)})
    assert mat_runtime.signals(tmp_path / "a.mat").to_pandas().index.tolist() == index.tolist()
    mat("signals", tmp_path / "a.mat", "-o", tmp_path / "a.parquet")
    assert pd.read_parquet(tmp_path / "a.parquet")["time"].tolist() == index.tolist()


@pytest.mark.parametrize("name", ["dataset_in_memory", "sigstream_signal"])
def test_a_dataset_has_its_elements_by_name_and_number_and_saves_them(faults, tmp_path, name):
    logs = pickle.loads(pickle.dumps(mat_runtime.load(faults / f"{name}.mat")["logs"]))
    assert logs[0] is logs["level"] is logs.level is next(iter(logs)) and len(logs) == 1
    series = logs.level.Values
    assert (series.Time.ravel().tolist(), series.Data[:, 0].tolist()) == ([0, 0.5, 2], [1, 2, 3])
    series.Data[0, 0] = 9
    mat_runtime.save(tmp_path / "a.mat", {"logs": logs})
    assert mat_runtime.signals(tmp_path / "a.mat")["level"].y.flat[0] == 9


def test_fixed_point_numbers_outputs_and_models_are_as_matlab_shows_them(faults, tmp_path):
    assert mat_runtime.load(faults / "timeseries_of_fi.mat")["q"].ravel().tolist() == [
        0.5,
        -1.25,
        3,
    ]
    assert mat_runtime.load(faults / "timeseries_of_fi.mat", exact=True)["q"].WordLength == 40
    data = Object("ltipack.zpkdata", z=[[]], p=[[]], k=3.0, Ts=0.5)
    saved = {
        "out": Object("Simulink.SimulationOutput", Data={"tout": TIMES}),
        "plant": Object("zpk", IOSize_=[1.0, 1.0], Data_=data),
    }
    mat_runtime.save(tmp_path / "a.mat", saved)
    out, plant = mat_runtime.load(tmp_path / "a.mat").values()
    assert out.tout is out.Data["tout"] and "tout" in dir(out) and "tout" not in vars(out)
    assert (plant.K, plant.Ts) == (3, 0.5)


def test_npz_takes_the_arrays_inside_any_object(mat, tmp_path):
    weights = np.arange(6, dtype="f4").reshape(2, 3)
    layer = Object("nnet.Layer", Name="fc", Weights={"Value": weights})
    bias = Object("dlarray", d=np.zeros(2))
    net = Object("SeriesNetwork", Layers=[layer], Sizes=mat_runtime.Map(fc=2.0), a=bias, b=bias)
    layer.Parent, net.Loss = net, mat_runtime.Function("sin", {"function_handle": {}})
    mat_runtime.save(tmp_path / "a.mat", {"net": net})
    assert "were left out" in mat("export", tmp_path / "a.mat", "-o", tmp_path / "a.npz").stderr
    arrays = np.load(tmp_path / "a.npz")
    assert list(arrays) == [
        "net.Layers{1}.Name",
        "net.Layers{1}.Weights.Value",
        "net.Sizes.fc",
        "net.a.d",
        "net.b.d",
    ]
    assert_array_equal(arrays["net.Layers{1}.Weights.Value"], weights, strict=True)


def test_parquet_has_the_columns_and_rows_of_csv(mat, tmp_path):
    points = np.array([(np.array([1.0, 2.0]),), (np.array([3.0, 4.0]),)], [("position", object)])
    log = {"t": [0.0, 1.0], "z": np.array([1 + 2j, 3 + 4j]), "about": {"site": "north"}}
    labels = np.array([["a", "b"], ["c", "d"]], np.dtypes.StringDType())
    values = {"log": log, "points": points, "labelled": {"n": [1.0, 2.0], "label": labels}}
    mat_runtime.save(tmp_path / "a.mat", values)
    for paths, expected in [
        ("log", {"t": [0, 1], "z.real": [1, 3], "z.imag": [2, 4], "about.site": ["north"] * 2}),
        ("log.t labelled.n", {"t": [0, 1], "n": [1, 2]}),
        ("points", {"position_1": [1, 3], "position_2": [2, 4]}),
        ("labelled", {"n": [1, 2], "label_1": ["a", "c"], "label_2": ["b", "d"]}),
    ]:
        for name, read in [("a.csv", pd.read_csv), ("a.parquet", pd.read_parquet)]:
            mat("export", tmp_path / "a.mat", *paths.split(), "-f", "-o", tmp_path / name)
            assert read(tmp_path / name).to_dict("list") == expected


def test_a_frame_keeps_complex_numbers_and_each_class_that_has_no_gaps(tmp_path):
    ys = {"z": np.array([1j, 2]), "n": np.array([1, 2], "i2"), "on": np.array([True, False])}
    mat_runtime.save(tmp_path / "a.mat", {k: Signal(k, [0, 1], y, unit=k) for k, y in ys.items()})
    signals = mat_runtime.signals(tmp_path / "a.mat")
    frame = signals.to_pandas()
    assert frame.attrs == {"units": {name: name for name in ys}}
    for name, y in ys.items():
        assert_array_equal(frame[name].to_numpy(), y, strict=True)
        pd.testing.assert_frame_equal(signals[name].to_pandas(), frame[[name]])
    assert signals.to_pandas(long=True)["y"].tolist() == [1j, 2, 1, 2, 1, 0]


def test_axes_that_cannot_be_merged_follow_one_another_with_a_warning(tmp_path):
    each = {unit: Signal(unit, [1], [2.0], x_unit=unit) for unit in ("days", "hours")}
    mat_runtime.save(tmp_path / "a.mat", each)
    with pytest.warns(mat_runtime.MatWarning, match="cannot be merged"):
        frame = mat_runtime.signals(tmp_path / "a.mat").to_pandas()
    assert frame.to_dict("list") == {"signal": ["days", "hours"], "time": [1, 1], "y": [2, 2]}


def test_public_signals_are_read_and_modelica_values_equal_dymats(public_file):
    try:
        signals = mat_runtime.signals(public_file)
    except mat_runtime.MatError:
        with pytest.raises(mat_runtime.MatError):
            mat_runtime.load(public_file)
        return
    read = dict(signals.items())
    assert all(
        len(one.x) == len(one.y) == signals.info[name].shape[0] for name, one in read.items()
    )
    if b"Aclass" not in public_file.read_bytes()[:32] or public_file.name == "PID.mat":
        return
    # Only the checks on public files need it.
    from DyMat import DyMatFile

    peer = DyMatFile(public_file)
    # DyMat indexes with what `dataInfo` holds, which OpenModelica may store as doubles.
    peer._vars = {name: (text, *map(int, place)) for name, (text, *place) in peer._vars.items()}
    assert set(peer.names()) <= set(read) and peer.names()
    for name in peer.names():
        assert_array_equal(read[name].y, peer.data(name), name)
        assert_array_equal(read[name].x, peer.abscissa(name, valuesOnly=True), name)
