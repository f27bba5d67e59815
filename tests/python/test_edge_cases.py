"""Cases that are too rare for the docs."""

import struct

import h5py
import mat_runtime
import numpy as np
import pytest
from mat_runtime import compat


def test_ls_counts_the_bytes_of_encoded_text_and_a_read_its_characters(mat, tmp_path):
    path, text = tmp_path / "a.mat", "温度".encode("gbk")
    # A Level 4 header: bytes that are text, one row, no imaginary part, and the name's length.
    path.write_bytes(struct.pack("<5i", 51, 1, len(text), 0, 2) + b"t\0" + text)
    assert "1×4" in mat("ls", path, "--encoding", "gbk").stdout
    assert mat_runtime.load(path, encoding="gbk") == {"t": "温度"}


def test_loadmat_gives_a_column_for_an_array_that_is_stored_with_one_dimension(root):
    loaded = compat.loadmat(root / "tests" / "fixtures" / "faults" / "one_dimension.mat")
    assert loaded["v"].tolist() == [[1], [2], [3]]


def test_mat_dtype_drops_the_imaginary_part_with_a_warning_and_load_keeps_it(tmp_path):
    path = tmp_path / "a.mat"
    mat_runtime.save(path, {"z": np.array([1 + 2j, 3 + 4j])})
    with pytest.warns(Warning, match="imaginary"):
        assert compat.loadmat(path, mat_dtype=True)["z"].tolist() == [[1, 3]]
    assert mat_runtime.load(path)["z"].tolist() == [[1 + 2j, 3 + 4j]]


@pytest.mark.parametrize("names", [["b", "c", "a"], [f"v{n}" for n in range(300, 0, -1)]])
def test_version_73_lists_variables_in_the_order_in_which_they_were_saved(names, tmp_path):
    mat_runtime.save(tmp_path / "a.mat", dict.fromkeys(names, 1.0), format="7.3")
    assert list(mat_runtime.load(tmp_path / "a.mat")) == names


def test_a_foreign_attribute_stops_an_append_unless_its_variable_is_replaced(tmp_path):
    path = tmp_path / "a.mat"
    mat_runtime.save(path, {"x": 1.0, "y": 2.0}, format="7.3")
    with h5py.File(path, "r+") as file:
        file["x"].attrs["author"] = 7
    with pytest.raises(mat_runtime.MatError, match="would lose"):
        mat_runtime.append(path, {"y": 3.0})
    mat_runtime.append(path, {"x": 4.0})
    assert mat_runtime.load(path) == {"x": 4.0, "y": 2.0}


def test_a_reference_to_no_object_inside_an_object_is_read_as_numbers_with_a_warning(tmp_path):
    path, stand_in, marker = tmp_path / "a.mat", 0x12345678, 0xDD000000
    words = np.array([[stand_in], [2], [1], [1], [9], [1]], np.uint32)
    mat_runtime.save(path, {"log": mat_runtime.Object("Log", words=words)}, format="6")
    # Saving refuses numbers that would pass for a reference, so the marker is put in afterwards.
    old, new = struct.pack("=I", stand_in), struct.pack("=I", marker)
    path.write_bytes(path.read_bytes().replace(old, new))
    with pytest.warns(mat_runtime.MatWarning, match="looks like a reference"):
        assert mat_runtime.load(path)["log"].words.ravel().tolist() == [marker, 2, 1, 1, 9, 1]
