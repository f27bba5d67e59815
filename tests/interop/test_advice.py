"""The advice about files that are not MAT-files works, with the programs that it names."""

import bz2
import gzip
import json
import lzma
import re
import subprocess

import numpy as np
import pytest
import scipy.io


def octave(folder, script):
    subprocess.run(["octave", "--no-gui", "-q", "--eval", script], cwd=folder, check=True)


def exported(mat, path):
    return json.loads(mat("export", path, "--to", "json").stdout)


@pytest.mark.parametrize("packer", [gzip, bz2, lzma])
def test_unpacking(mat, tmp_path, packer):
    file = tmp_path / "a.mat"
    scipy.io.savemat(file, {"x": 1.5})
    file.write_bytes(packer.compress(file.read_bytes()))
    advice = re.search("`(.*)`", mat("ls", file, status=1).stderr)[1]
    subprocess.run(advice.replace("FILE", "a.mat"), shell=True, cwd=tmp_path, check=True)
    assert exported(mat, tmp_path / "new.mat") == {"x": 1.5}


@pytest.mark.parametrize("form", ["-text", "-binary", "-hdf5"])
def test_saving_again_in_octave(mat, tmp_path, form):
    octave(tmp_path, f"x = 1.5; save {form} a.mat x")
    advice = re.search("`(.*)`", mat("ls", tmp_path / "a.mat", status=1).stderr)[1]
    octave(tmp_path, f"load a.mat; {advice} new.mat x")
    assert exported(mat, tmp_path / "new.mat") == {"x": 1.5}


def test_reading_with_numpy(mat, tmp_path):
    file = tmp_path / "a.mat"
    with file.open("wb") as out:
        np.save(out, [1.5, 2])
    assert "`numpy.load`" in mat("ls", file, status=1).stderr
    assert np.load(file).tolist() == [1.5, 2]

    file.write_text("   1.5e+00\t2.0e+00\n")
    assert "`numpy.loadtxt`" in mat("ls", file, status=1).stderr
    assert np.loadtxt(file).tolist() == [1.5, 2]

    file.write_text("1.5,2\n")
    assert "loadtxt" not in mat("ls", file, status=1).stderr
