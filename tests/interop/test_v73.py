"""Version 7.3 against HDF5 itself, and against the other programs that read and write it."""

import json
import subprocess
from contextlib import contextmanager

import h5py
import hdf5storage
import matio
import numpy as np
import pandas as pd
import pytest
import scipy.io
import scipy.sparse

NUMERIC = ["f8", "f4", "i1", "u1", "i2", "u2", "i4", "u4", "i8", "u8"]


def cells(*items):
    array = np.empty((1, len(items)), object)
    for index, item in enumerate(items):
        array[0, index] = item
    return array


def samples():
    """Values of every plain class, large and small."""
    rng = np.random.default_rng(1)
    records = np.empty((1, 3), [("id", object), ("label", object)])
    for index in range(3):
        records[0, index] = (np.array([[float(index)]]), np.array([f"item{index}"]))
    return {f"n_{kind}": np.arange(6, dtype=kind).reshape(2, 3) for kind in NUMERIC} | {
        "cube": np.arange(40.0 * 50 * 60).reshape(40, 50, 60) % 97 + 0.5,
        "noise": rng.standard_normal((300, 100)),
        "waves": np.arange(20000).reshape(200, 100) * (1 - 2j),
        "truth": np.array([[True, False, True]]),
        "text": np.array(["grüße"]),
        "nothing": np.zeros((0, 3)),
        "nested": cells(np.array([[1.5]]), cells(np.array(["a"])), np.zeros((0, 0))),
        "records": records,
        "thin": scipy.sparse.csc_array(np.array([[0, 1.5], [2.5, 0], [0, 0]])),
    }


def values(mat, path):
    return {v["name"]: v["value"] for v in json.loads(mat("dump", path).stdout)["variables"]}


def to_v73(mat, folder, variables):
    """Our version 7.3 copy of a file from scipy, which is `source.mat` beside it."""
    scipy.io.savemat(folder / "source.mat", variables, long_field_names=True)
    mat("convert", folder / "source.mat", folder / "ours.mat", "--format", "7.3")
    return folder / "ours.mat"


@pytest.fixture(scope="module")
def ours(mat, tmp_path_factory):
    return to_v73(mat, tmp_path_factory.mktemp("v73"), samples())


@pytest.fixture(scope="module")
def expected(mat, ours):
    return values(mat, ours.with_name("source.mat"))


@contextmanager
def mat_file(path, **options):
    with h5py.File(path, "w", **{"userblock_size": 512} | options) as file:
        yield file
    with path.open("r+b") as raw:
        raw.write(b"MATLAB 7.3 MAT-file".ljust(116) + bytes(8) + b"\0\2IM")


def test_h5py_reads_our_arrays(ours):
    wanted = samples()
    with h5py.File(ours) as file:
        for name in [*(f"n_{kind}" for kind in NUMERIC), "cube", "noise"]:
            np.testing.assert_array_equal(file[name][()].T, wanted[name], strict=True)
        waves = file["waves"][()].T
        np.testing.assert_array_equal(waves["real"] + 1j * waves["imag"], wanted["waves"])
        assert file["cube"].compression == "gzip"
        assert file["nothing"][()].tolist() == [0, 3]
        assert [file[r][0, 0] for r in file["records/id"][:, 0]] == [0, 1, 2]


def test_h5py_finds_every_member_and_chunk_of_trees_with_three_levels(mat, tmp_path):
    count, columns = 9000, 4200
    names = {f"v{index}": np.array([[index + 0.5]]) for index in range(300)}
    many = cells(*(np.array([[index + 0.5]]) for index in range(count)))
    wide = np.tile((np.arange(columns) % 251).astype("u1"), (66000, 1))
    with h5py.File(to_v73(mat, tmp_path, names | {"many": many, "wide": wide})) as file:
        assert all(file[name][0, 0] == value for name, value in names.items())
        group = file["#refs#"]
        found = sorted(group[name][0, 0] for name in group if name != "a")
        assert found == [index + 0.5 for index in range(count)]
        assert file["wide"].id.get_num_chunks() > 64 * 64
        np.testing.assert_array_equal(file["wide"][:, -1], wide[-1])


def test_hdf5_can_change_our_file(mat, tmp_path):
    path = to_v73(mat, tmp_path, samples())
    with h5py.File(path, "r+") as file:
        for index in range(40):
            for parent in (file, file["#refs#"]):
                parent[f"added{index}"] = [[index + 0.5]]
                parent[f"added{index}"].attrs["MATLAB_class"] = np.bytes_("double")
        file["cube"][-1, -1, -1] = -1
        del file["noise"]
    found = values(mat, path)
    assert (found["added39"]["data"], found["cube"]["data"][-1]) == ([39.5], -1)
    assert "noise" not in found


def test_long_lists_of_fields_are_a_dataset(mat, tmp_path):
    fields = {f"field_{index:04}": 1.5 for index in reversed(range(500))}
    path = to_v73(mat, tmp_path, {"s": fields})
    with h5py.File(path) as file:
        names = file[file["s"].attrs["MATLAB_fields"]]
        assert [b"".join(name).decode() for name in names] == list(fields)
    assert list(matio.load_from_mat(path)["s"].dtype.names) == list(fields)


def test_h5dump_reads_all_of_our_file(ours):
    done = subprocess.run(["h5dump", "-p", ours], capture_output=True, text=True, check=True)
    assert not done.stderr
    assert '"canonical empty"' in done.stdout


def test_hdf5_and_libmatio_read_a_complex_sparse_matrix_of_zeros(mat, tmp_path):
    path = to_v73(mat, tmp_path, {"thin": scipy.sparse.csc_array((3, 2), dtype=complex)})
    with h5py.File(path) as file:
        assert (file["thin/data"].shape, file["thin/data"].dtype.names) == ((0,), ("real", "imag"))
    assert matio.load_from_mat(path)["thin"].shape == (3, 2)
    assert values(mat, copied_by_libmatio(path)) == values(mat, path)


def outline(path):
    """The types, shapes and attributes of all that is outside `#refs#` and the subsystem."""
    found = {}

    def visit(name, node):
        if not name.startswith("#"):
            kind = (node.id.get_type(), node.shape) if isinstance(node, h5py.Dataset) else None
            handles = {key: node.attrs.get_id(key) for key in node.attrs}
            found[name] = kind, {key: (a.get_type(), a.shape) for key, a in handles.items()}

    with h5py.File(path) as file:
        file.visititems(visit)
        return {
            name: (
                kind and (kind[0].encode(), kind[1]),
                {k: (t.encode(), s) for k, (t, s) in attributes.items()},
            )
            for name, (kind, attributes) in found.items()
        }


def paths(path):
    """The H5PATH of each group and dataset."""
    found = {}
    with h5py.File(path) as file:
        file.visititems(lambda name, node: found.update({name: node.attrs.get("H5PATH")}))
    return found


@pytest.mark.parametrize(
    "name", ["basic", "enum", "function_handles", "tables", "type_systems", "user_defined"]
)
def test_types_and_attributes_are_those_of_matlab(mat, corpus, tmp_path, name):
    theirs = corpus / f"mat-io/data/test_{name}_v73.mat"
    mat("convert", theirs, tmp_path / "ours.mat", "--format", "7.3")
    assert outline(tmp_path / "ours.mat") == outline(theirs)
    assert paths(tmp_path / "ours.mat") == paths(theirs)


def test_mat_io_reads_our_values(ours):
    found, wanted = matio.load_from_mat(ours), samples()
    for name in [
        *(f"n_{kind}" for kind in NUMERIC),
        "cube",
        "noise",
        "waves",
        "truth",
        "text",
        "nothing",
    ]:
        np.testing.assert_array_equal(found[name], wanted[name], strict=True)
    assert found["nested"][0, 1][0, 0].tolist() == ["a"]
    assert found["records"][0, 2]["label"].tolist() == ["item2"]
    np.testing.assert_array_equal(found["thin"].toarray(), wanted["thin"].toarray())


def test_mat_io_reads_our_objects_and_we_read_its(mat, tmp_path):
    table = pd.DataFrame({"gain": [1.5, 2.5], "kind": pd.Categorical(["a", "b"])})
    matio.save_to_mat(tmp_path / "theirs.mat", {"t": table}, version="v7.3")
    mat("convert", tmp_path / "theirs.mat", tmp_path / "ours.mat", "--format", "7.3")
    found, wanted = (
        matio.load_from_mat(tmp_path / name)["t"] for name in ("ours.mat", "theirs.mat")
    )
    pd.testing.assert_frame_equal(found, wanted)
    assert found["gain"].tolist() == [1.5, 2.5]


def test_we_read_mat_io(mat, expected, tmp_path):
    matio.save_to_mat(tmp_path / "theirs.mat", samples(), version="v7.3")
    assert values(mat, tmp_path / "theirs.mat") == expected


@pytest.mark.parametrize("compress", [False, True])
def test_we_read_hdf5storage(mat, expected, tmp_path, compress):
    variables = {name: value for name, value in samples().items() if name != "thin"}
    options = hdf5storage.Options(matlab_compatible=True, compress=compress)
    hdf5storage.writes(
        variables | {"astral": "a😀"}, filename=str(tmp_path / "theirs.mat"), options=options
    )
    found = values(mat, tmp_path / "theirs.mat")
    assert found.pop("astral") == {"class": "char", "dims": [1, 3], "rows": ["a😀"]}
    assert found == {name: expected[name] for name in variables}


COPY_WITH_LIBMATIO = """
#include <matio.h>
int main(int count, char **paths) {
    mat_t *in = Mat_Open(paths[1], MAT_ACC_RDONLY);
    mat_t *out = Mat_CreateVer(paths[2], NULL, MAT_FT_MAT73);
    matvar_t *variable;
    if (!in || !out) return 1;
    while ((variable = Mat_VarReadNext(in)))
        if (Mat_VarWrite(out, variable, MAT_COMPRESSION_ZLIB)) return 2;
    return Mat_Close(out);
}
"""


def copied_by_libmatio(path):
    folder = path.parent
    (folder / "copy.c").write_text(COPY_WITH_LIBMATIO)
    subprocess.run(["cc", "copy.c", "-o", "copy", "-lmatio"], cwd=folder, check=True)
    subprocess.run([folder / "copy", path, folder / "theirs.mat"], check=True)
    return folder / "theirs.mat"


def test_libmatio_reads_our_file_and_we_read_its_copy(mat, ours, expected):
    assert values(mat, copied_by_libmatio(ours)) == expected


@pytest.mark.parametrize("libver", ["earliest", "v108", "latest"])
def test_we_read_what_h5py_users_write(mat, tmp_path, libver):
    path = tmp_path / "theirs.mat"
    with mat_file(path, libver=libver, userblock_size=2048) as file:
        file["truth"] = [[True], [False]]
        file["truth"].attrs["MATLAB_class"] = "logical"
        file["waves"] = np.array([[1 + 2j]], ">c8")
        file["waves"].attrs["MATLAB_class"] = np.array(b"single", "S20")
        file["#types#/real"] = np.dtype("f8")
        file.create_dataset("typed", data=[[1.5]], dtype=file["#types#/real"])
        file["typed"].attrs.update(
            {f"note{index}": index for index in range(20)} | {"MATLAB_class": "double"}
        )
        file["plain"] = np.array([1, 2, 3], "i2")
        file["rows"] = np.array([[ord("a"), 0x1F600], [ord("b"), ord("c")]], "u4")
        file["rows"].attrs.update(MATLAB_class="char", MATLAB_int_decode=4)
        group = file.create_group("s")
        group.attrs["MATLAB_class"] = "struct"
        for index in range(300):
            group[f"f{index:03}"] = file["typed"]
    found = values(mat, path)
    assert found["truth"] == {"class": "logical", "dims": [1, 2], "data": [True, False]}
    assert found["waves"] == {"class": "single", "dims": [1, 1], "data": [1], "imag": [2]}
    assert found["plain"] == {"class": "int16", "dims": [3, 1], "data": [1, 2, 3]}
    assert found["rows"]["rows"] == ["ab ", "😀c"]
    assert found["s"]["elements"] == [[{"class": "double", "dims": [1, 1], "data": [1.5]}] * 300]
    done = mat("check", "--strict", path, status=1)
    assert "MATLAB_class" in done.stdout + done.stderr


@pytest.mark.parametrize("libver", ["earliest", "latest"])
@pytest.mark.parametrize("chunks", [(7, 11, 13), (90, 1, 5), (1, 200, 3), (1, 1, 300)])
def test_any_shape_of_chunk_streams_in_order(mat, tmp_path, libver, chunks):
    data = np.arange(90 * 200 * 300, dtype="f8").reshape(90, 200, 300) // 7
    with mat_file(tmp_path / "theirs.mat", libver=libver) as file:
        file.create_dataset("x", data=data, chunks=chunks).attrs["MATLAB_class"] = "double"
    mat("convert", tmp_path / "theirs.mat", tmp_path / "ours.mat", "--format", "7.3")
    with h5py.File(tmp_path / "ours.mat") as file:
        np.testing.assert_array_equal(file["x"], data)


@pytest.mark.parametrize("libver", ["earliest", "latest"])
def test_an_edit_keeps_the_chunks_of_other_variables(mat, tmp_path, libver):
    path, data = tmp_path / "theirs.mat", np.arange(30_000.0).reshape(100, 300) // 7
    with mat_file(path, libver=libver) as file:
        file.create_group("s").attrs["MATLAB_class"] = "struct"
        file.create_dataset("s/plain", data=data, chunks=(30, 7))
        file.create_dataset("#refs#/b", data=data, chunks=(7, 30), compression=9)
        file.create_dataset("s/cell", data=[[file["#refs#/b"].ref]], dtype=h5py.ref_dtype)
        for name, kind in {"s/plain": "double", "#refs#/b": "double", "s/cell": "cell"}.items():
            file[name].attrs["MATLAB_class"] = kind

    def chunks():
        with h5py.File(path) as file:
            arrays = [file["s/plain"], file[file["s/cell"][0, 0]]]
            assert all((array[()] == data).all() for array in arrays)
            return [(array.chunks, array.id.read_direct_chunk((0, 0))[1]) for array in arrays]

    before = chunks()
    mat("set", path, "added=1")
    assert chunks() == before
    assert not subprocess.run(["h5dump", path], capture_output=True, check=True).stderr
