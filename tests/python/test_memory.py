"""Small files that decode to more than the process can have."""

import struct
import sys
import zlib

import pytest

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="only Linux tells its limits")

SCRIPT = """
import resource, sys, numpy, mat_runtime, mat_runtime.compat
with open("/proc/self/statm") as sizes:
    used = int(sizes.read().split()[0]) * resource.getpagesize()
resource.setrlimit(resource.RLIMIT_AS, [used + (300 << 20)] * 2)
try:
    print(eval(sys.argv[2], {"m": mat_runtime, "path": sys.argv[1]}))
except mat_runtime.MatError as error:
    print(error.kind, error)
"""


def element(kind, data):
    return struct.pack("<II", kind, len(data)) + data + bytes(-len(data) % 8)


def matrix(kind, dims, name, body=b"", more=0):
    """`more` bytes of its body follow."""
    sizes = element(5, struct.pack(f"<{len(dims)}i", *dims))
    start = element(6, struct.pack("<II", kind, 0)) + sizes + element(1, name) + body
    return struct.pack("<II", 14, len(start) + more) + start


def repeated(kind, count, piece, tag=None):
    """A variable whose body is `piece` for each element."""
    length = len(piece) * count
    start = matrix(kind, [1, count], b"x", struct.pack("<II", tag, length) if tag else b"", length)
    packer, step = zlib.compressobj(1), max((1 << 20) // len(piece), 1)
    parts = [packer.compress(start)]
    parts += [packer.compress(piece * min(step, count - at)) for at in range(0, count, step)]
    data = b"".join(parts) + packer.flush()
    return b"MATLAB 5.0".ljust(124) + b"\0\1IM" + struct.pack("<II", 15, len(data)) + data


CELL, STRUCT, CHAR, DOUBLE = 1, 2, 4, 6
FIELD = element(5, struct.pack("<i", 4)) + element(1, b"a\0\0\0") + struct.pack("<II", 14, 0)
FILES = {
    "numbers": lambda: repeated(DOUBLE, 48_000_000, b"\0", tag=2),
    "text": lambda: repeated(CHAR, 80_000_000, b"a", tag=16),
    "empty cells": lambda: repeated(CELL, 2_400_000, struct.pack("<II", 14, 0)),
    "small structs": lambda: repeated(CELL, 1_000_000, matrix(STRUCT, [1, 1], b"", FIELD)),
    "small arrays": lambda: repeated(
        CELL, 50_000, matrix(DOUBLE, [1, 1000], b"", element(2, bytes(1000)))
    ),
}


@pytest.mark.parametrize("kind", FILES)
def test_a_read_is_refused_before_it_takes_all_memory(python, tmp_path, kind):
    (tmp_path / "a.mat").write_bytes(FILES[kind]())
    for call in ("m.load(path)", "m.compat.loadmat(path, mat_dtype=True)"):
        printed = python(SCRIPT, tmp_path / "a.mat", f"len({call})")
        assert printed.startswith("Limit") and "out of memory" in printed
        assert "a.mat: " in printed or "x: " in printed


@pytest.mark.parametrize("kind", ["text", "small structs"])
def test_a_value_that_only_just_fits_aborts_nothing(python, tmp_path, kind):
    (tmp_path / "a.mat").write_bytes(FILES[kind]())
    for call in ("m.signals(path)", "m.load(path, exact=True)"):
        printed = python(SCRIPT, tmp_path / "a.mat", f"len({call})")
        assert printed == "0\n" or "out of memory" in printed


def test_a_part_of_such_a_file_can_still_be_read(python, tmp_path):
    (tmp_path / "a.mat").write_bytes(FILES["numbers"]())
    assert python(SCRIPT, tmp_path / "a.mat", "m.open(path)['x'][0, -5000:].sum()") == "0.0\n"
