"""Cross-checks with other programs: `MAT=target/debug/mat pytest tests/interop`."""

import os
import subprocess
from pathlib import Path

import pytest


@pytest.fixture(scope="session")
def mat():
    """Runs the binary that MAT names: `mat("dump", path).stdout` is text.

    The test fails unless the exit status is `status`; `None` allows any. Other keywords go to
    `subprocess.run`.
    """
    if "MAT" not in os.environ:
        pytest.exit("set MAT to the path of the mat binary", returncode=2)
    binary = Path(os.environ["MAT"]).resolve()

    def run(*arguments, status=0, **options):
        command = [binary, *map(str, arguments)]
        done = subprocess.run(
            command, capture_output=True, encoding="utf-8", timeout=120, **options
        )
        assert status in (None, done.returncode), f"{command}: {done.returncode}\n{done.stderr}"
        return done

    return run


@pytest.fixture(scope="session")
def faults():
    """The folder of our own unusual files."""
    return Path(__file__).parents[1] / "fixtures" / "faults"


@pytest.fixture(scope="session")
def corpus():
    """The folder of public files, which MAT_CORPUS names."""
    if "MAT_CORPUS" not in os.environ:
        pytest.skip("set MAT_CORPUS to the corpus folder")
    return Path(os.environ["MAT_CORPUS"]).resolve()


@pytest.fixture(scope="session")
def view_files(tmp_path_factory):
    """A folder with 6.mat, 7.mat and 7.3.mat, each with one of every view."""
    folder = tmp_path_factory.mktemp("views")
    writer = Path(os.environ["MAT"]).resolve().with_stem("write-views")
    if not writer.exists():
        pytest.fail(f"no {writer}: run `cargo build -p mat-tests --bins`")
    subprocess.run([writer, folder], check=True, timeout=120)
    return folder
