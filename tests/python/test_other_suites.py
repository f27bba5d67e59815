"""The MAT-file tests of other projects, with our functions in place of scipy's."""

import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

# These want us to refuse a file or not to decode an object, or want scipy's wording.
DIFFERENT = {
    "test_mat73",
    "test_opaque",
    "test_miutf8_for_miint8_compromise",
    "test_large_m4",
    "test_corrupt_files",
}

WITH_OUR_FUNCTIONS = """
import sys, pytest, scipy.io, scipy.io.matlab
from mat_runtime import compat

calls = []

def counted(function):
    return lambda *args, **keywords: calls.append(function.__name__) or function(*args, **keywords)

for module in (scipy.io, scipy.io.matlab):
    for name in ("loadmat", "savemat", "whosmat"):
        setattr(module, name, counted(getattr(compat, name)))
status = pytest.main(["-q", "-p", "no:cacheprovider", "--pyargs", sys.argv[1]])
print("called", *sorted(set(calls)))
sys.exit(status)
"""


@pytest.mark.skipif("MAT_SHARED" not in os.environ, reason="MAT_SHARED is not set")
def test_scipys_own_tests_pass(tmp_path):
    script = Path(os.environ["MAT_SHARED"]).resolve() / "scipy_suite.py"
    command = [sys.executable, script, "mat_runtime.compat"]
    printed = subprocess.run(command, capture_output=True, text=True, cwd=tmp_path).stdout
    assert "not replaced" not in printed
    assert set(re.findall(r"::(\w+)", printed.rpartition("\nfailed (")[2])) == DIFFERENT, printed
    assert printed.endswith("61 passed, 5 failed\n")


@pytest.mark.parametrize(
    ("tests", "called"),
    [("nibabel.tests.test_spm99analyze", "loadmat savemat"), ("pyamg.gallery", "loadmat")],
)
def test_the_tests_of_a_dependent_pass(python, tmp_path, monkeypatch, tests, called):
    monkeypatch.chdir(tmp_path)
    assert python(WITH_OUR_FUNCTIONS, tests).endswith(f"called {called}\n")
