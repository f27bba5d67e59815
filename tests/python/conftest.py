"""Tests of the installed Python package: `pytest tests/python`."""

import os
import subprocess
import sys
import warnings
from pathlib import Path

import mat_runtime
import pytest
from hypothesis import HealthCheck, settings

settings.register_profile(
    "repeatable", deadline=None, derandomize=True, suppress_health_check=list(HealthCheck)
)
settings.load_profile("repeatable")

# On a desktop, matplotlib would open windows.
os.environ["MPLBACKEND"] = "Agg"

ROOT = Path(__file__).parents[2]


def pytest_generate_tests(metafunc):
    """`public_file` is each MAT-file in the folder that MAT_SHARED names."""
    if "public_file" in metafunc.fixturenames:
        folders = ["corpus", "field"] if "MAT_SHARED" in os.environ else []
        shared = Path(os.environ.get("MAT_SHARED", ""))
        found = [file for folder in folders for file in (shared / folder).rglob("*")]
        files = sorted(file for file in found if file.suffix.lower() in (".mat", ".fig"))
        assert files or not folders, f"no MAT-files in {shared}"
        names = [str(file.relative_to(shared)) for file in files]
        metafunc.parametrize("public_file", files, ids=names)


@pytest.fixture(scope="session")
def mat():
    """Runs the command of the package, and fails unless its exit status is `status`."""

    def run(*arguments, status=0):
        command = [sys.executable, "-m", "mat_runtime", *map(str, arguments)]
        done = subprocess.run(command, capture_output=True, encoding="utf-8", timeout=300)
        assert status in (None, done.returncode), done.stdout + done.stderr
        return done

    return run


@pytest.fixture(scope="session")
def python():
    """Runs a script in an interpreter of its own, and gives what it prints."""

    def run(script, *arguments):
        command = [sys.executable, "-c", script, *map(str, arguments)]
        done = subprocess.run(command, capture_output=True, encoding="utf-8", timeout=300)
        assert done.returncode == 0, done.stderr
        return done.stdout

    return run


@pytest.fixture(scope="session")
def root():
    return ROOT


@pytest.fixture(scope="session")
def example():
    return ROOT / "mat-runtime" / "examples" / "experiment.mat"


@pytest.fixture(params=["6", "7", "7.3"])
def version(request):
    return request.param


@pytest.fixture
def any_figure():
    """A figure may have parts that are left out, and letters that no font here has."""
    warnings.filterwarnings("ignore", "Glyph")
    warnings.filterwarnings("ignore", category=mat_runtime.MatWarning)
