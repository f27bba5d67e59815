"""Readers that know no objects find the data after `mat convert --plain`."""

import shutil
import subprocess
from pathlib import Path

import pytest
import scipy.io

EXAMPLE = Path(__file__).parents[2] / "mat-runtime" / "examples" / "experiment.mat"
TEXT = "größe 😀"


@pytest.fixture(params=["6", "7"])
def plain(mat, tmp_path, request):
    source, plain = tmp_path / "source.mat", tmp_path / "plain.mat"
    shutil.copyfile(EXAMPLE, source)
    mat("set", source, f'readings.note(3)="{TEXT}"')
    mat("convert", "--plain", source, plain, "--format", request.param)
    return plain


def printed(*command):
    done = subprocess.run(command, capture_output=True, encoding="utf-8", timeout=120)
    assert done.returncode == 0, done.stderr
    return done.stdout.splitlines()


def test_scipy_reads_a_table(plain):
    readings = scipy.io.loadmat(plain, simplify_cells=True)["readings"]
    assert list(readings["site"]) == ["inlet", "outlet", "inlet", "outlet"]
    assert (readings["note"][2], readings["pressure"][3]) == (TEXT, 251.25)
    assert readings["time"][0] == 739312.375


def test_octave_reads_a_table(plain):
    script = f"""load('{plain}'); t = readings;
        printf('%s\\n', t.site{{2}}, t.note{{3}}, num2str(t.pressure(4)), datestr(t.time(2), 31))"""
    lines = printed("octave-cli", "--norc", "--no-history", "--quiet", "--eval", script)
    assert lines == ["outlet", TEXT, "251.25", "2024-03-01 09:15:00"]


@pytest.mark.skipif(not shutil.which("Rscript"), reason="needs R with the package R.matlab")
def test_r_reads_a_table(plain):
    script = f"""t <- R.matlab::readMat('{plain}')$readings[, , 1]
        writeLines(c(unlist(t$site[2]), unlist(t$note[4]), t$pressure[4], t$time[1] - 739312))"""
    assert printed("Rscript", "-e", script) == ["outlet", "seal warm", "251.25", "0.375"]
