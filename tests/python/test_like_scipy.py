"""`mat_runtime.compat` beside `scipy.io`."""

import gzip
import io
import pickle
import re
import struct
import sys
import tempfile
import warnings
import zlib

import mat_runtime
import numpy as np
import pandas as pd
import pytest
import scipy.io
import scipy.sparse
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.extra import numpy as arrays
from mat_runtime import compat

KEYWORDS = [
    {},
    {"mat_dtype": True},
    {"squeeze_me": True},
    {"chars_as_strings": False},
    {"chars_as_strings": False, "squeeze_me": True},
    {"struct_as_record": False},
    {"struct_as_record": False, "squeeze_me": True},
    {"matlab_compatible": True},
    {"simplify_cells": True},
    {"spmatrix": False},
    {"verify_compressed_data_integrity": False},
    {"uint16_codec": "latin1"},
    {"byte_order": "little"},
    {"appendmat": False, "mdict": None},
]


def assert_alike(ours, theirs, path=""):
    """The same types, shapes, flags, dtypes and values, apart from objects that we decode."""
    if isinstance(theirs, scipy.io.matlab.MatlabOpaque) and theirs["s1"][0] == b"MCOS":
        assert not isinstance(ours, compat.MatlabOpaque), path
        return
    assert type(ours).__name__ == type(theirs).__name__, path
    if isinstance(theirs, scipy.io.matlab.mat_struct):
        assert_alike(vars(ours), vars(theirs), path)
    elif isinstance(theirs, dict):
        assert list(ours) == list(theirs), path
        for key in theirs:
            assert_alike(ours[key], theirs[key], f"{path}.{key}")
    elif isinstance(theirs, list):
        for index, (one, other) in enumerate(zip(ours, theirs, strict=True)):
            assert_alike(one, other, f"{path}[{index}]")
    elif scipy.sparse.issparse(theirs):
        assert (ours.shape, ours.dtype) == (theirs.shape, theirs.dtype.newbyteorder("=")), path
        ours, theirs = (m.astype(ours.dtype).tocsc(copy=True) for m in (ours, theirs))
        theirs.sum_duplicates()
        for part in ("indptr", "indices", "data"):
            assert_alike(getattr(ours, part), getattr(theirs, part), f"{path}.{part}")
    elif isinstance(theirs, np.ndarray):
        assert_arrays_alike(ours, theirs, path)
    else:
        assert ours == theirs or (ours != ours and theirs != theirs), path


def assert_arrays_alike(ours, theirs, path):
    assert (ours.shape, ours.dtype) == (theirs.shape, theirs.dtype.newbyteorder("=")), path
    for flag in ("C_CONTIGUOUS", "F_CONTIGUOUS"):
        assert ours.flags[flag] == theirs.flags[flag], (path, flag)
    assert ours.flags.writeable, path
    assert getattr(ours, "classname", None) == getattr(theirs, "classname", None), path
    ours, theirs = np.asarray(ours), np.asarray(theirs)
    if theirs.dtype.names:
        for name in theirs.dtype.names:
            assert_alike(list(ours[name].flat), list(theirs[name].flat), f"{path}.{name}")
    elif theirs.dtype == object:
        assert_alike(list(ours.flat), list(theirs.flat), path)
    else:
        assert np.array_equal(ours, theirs, equal_nan=theirs.dtype.kind in "fc"), path


def attempt(function, *arguments, **keywords):
    """The result and the kinds of warning, or `None` if scipy fails."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            result = function(*arguments, **keywords)
        except Exception:
            if not function.__module__.startswith("scipy"):
                raise
            return None
    # scipy's arithmetic turns an infinite imaginary part of Level 4 into a real NaN.
    if (
        any(warning.category is RuntimeWarning for warning in caught)
        and "load" in function.__name__
    ):
        return None
    # We also warn where scipy silently loses characters.
    told = [warning for warning in caught if "characters are lost" not in str(warning.message)]
    return result, {warning.category.__name__ for warning in told}


def compare_loads(file, keywords):
    if (expected := attempt(scipy.io.loadmat, file, **keywords)) is None:
        return False
    (theirs, their_warnings), (ours, our_warnings) = (
        expected,
        attempt(compat.loadmat, file, **keywords),
    )
    if "None" in theirs and "None" not in ours:
        # scipy loses the name of each variable that is an object.
        del theirs["None"]
        assert ours.keys() > theirs.keys()
        ours = {name: value for name, value in ours.items() if name in theirs}
    else:
        assert our_warnings == their_warnings
    assert_alike(ours, theirs, str(keywords))
    return True


def test_public_files_load_as_in_scipy(public_file):
    if public_file.match("MAT.jl/v6/string.mat"):
        pytest.skip("scipy loses its characters")
    if not compare_loads(public_file, {}):
        pytest.skip("scipy does not read it")
    for keywords in KEYWORDS[1:]:
        compare_loads(public_file, keywords)
    assert compat.matfile_version(public_file) == scipy.io.matlab.matfile_version(public_file)
    for keywords in ({}, {"squeeze_me": True}, {"chars_as_strings": False}):
        if expected := attempt(scipy.io.whosmat, public_file, **keywords):
            assert compat.whosmat(public_file, **keywords) == expected[0]
    names = [name for name, _, _ in compat.whosmat(public_file)]
    if attempt(scipy.io.whosmat, public_file):
        compare_loads(public_file, {"variable_names": [*names[1::2], "absent"]})


def object_array(items, shape=None):
    return np.fromiter(items, object, len(items)).reshape(shape or len(items))


def records(rows):
    array = np.empty(len(rows), [("first", object), ("_second", "f4", (2,))])
    array["first"], array["_second"] = object_array(rows), 1.5
    return array


SHAPES = arrays.array_shapes(min_dims=0, max_dims=3, min_side=0, max_side=3)
NUMBER_TYPES = st.one_of(
    arrays.boolean_dtypes(),
    arrays.integer_dtypes(),
    arrays.unsigned_integer_dtypes(),
    arrays.floating_dtypes(),
    arrays.complex_number_dtypes(),
)
# Level 4 stores Latin-1. Where those bytes are also valid UTF-8, we read that, unlike scipy.
TEXTS = st.text(max_size=5).filter(lambda text: not re.search("[\xc2-\xf4][\x80-\xbf]", text))
NUMBERS = arrays.arrays(NUMBER_TYPES, SHAPES)
SPARSE = st.builds(
    lambda dense, layout: scipy.sparse.coo_array(dense).asformat(layout),
    arrays.arrays(
        st.sampled_from(["?", "i1", "u2", "i4", "f4", "f8", "c8", "c16"]),
        arrays.array_shapes(min_dims=2, max_dims=2, min_side=0),
        elements=st.sampled_from([0, 0, 1]),
    ),
    st.sampled_from(["coo", "csr", "csc", "lil"]),
)
LEAVES = st.one_of(
    NUMBERS,
    NUMBERS.map(lambda array: array.T),
    NUMBERS.map(lambda array: array[..., ::-2] if array.ndim else array[()]),
    arrays.arrays("U5", SHAPES, elements=TEXTS.map(lambda text: text.rstrip("\0"))),
    SPARSE,
    TEXTS,
    st.booleans(),
    st.integers(-(2**63), 2**64 - 1),
    st.floats(),
    st.complex_numbers(),
    st.from_regex(rb"[ -~]{0,4}", fullmatch=True),
    st.lists(st.floats(), max_size=3),
    st.lists(TEXTS, max_size=3),
)
FIELDS = st.from_regex(r"[a-c_1][a-c_ 1]{0,2}", fullmatch=True) | st.integers(0, 1)
VALUES = st.recursive(
    LEAVES,
    lambda inner: st.one_of(
        st.lists(inner, max_size=3),
        st.lists(inner, max_size=3).map(object_array),
        st.lists(inner, min_size=4, max_size=4).map(lambda items: object_array(items, (2, 2))),
        st.lists(inner, max_size=3).map(records),
        st.dictionaries(FIELDS, inner, max_size=3),
    ),
    max_leaves=8,
)
NAMES = st.from_regex(r"[a-c_1é][a-c_ 1é]{0,2}", fullmatch=True)


def compare_saves(variables, **keywords):
    ours, theirs = io.BytesIO(), io.BytesIO()
    if (expected := attempt(scipy.io.savemat, theirs, variables, **keywords)) is None:
        return
    warned = attempt(compat.savemat, ours, variables, **keywords)[1]
    assert ("MatWriteWarning" in warned) == ("MatWriteWarning" in expected[1])
    for reading in ({}, {"matlab_compatible": True}):
        if expected := attempt(scipy.io.loadmat, theirs, **reading):
            found, _ = attempt(scipy.io.loadmat, ours, **reading)
            for each in (found, expected[0]):
                each.pop("__header__", None)
            assert_alike(found, expected[0])
    for reading in KEYWORDS[:9]:
        compare_loads(theirs, reading)


@settings(max_examples=600)
@given(
    st.dictionaries(NAMES, VALUES, max_size=2), st.booleans(), st.sampled_from(["row", "column"])
)
def test_savemat_writes_what_scipy_writes(variables, do_compression, oned_as):
    compare_saves(variables, do_compression=do_compression, oned_as=oned_as)


@settings(max_examples=300)
@given(st.dictionaries(NAMES, LEAVES, min_size=1, max_size=2), st.sampled_from(["row", "column"]))
def test_savemat_writes_level4_as_scipy_does(variables, oned_as):
    compare_saves(variables, format="4", oned_as=oned_as)


def saved(variables, **keywords):
    stream = io.BytesIO()
    compat.savemat(stream, variables, **keywords)
    return stream


def test_streams_are_rewound_left_open_and_appended_to():
    stream = saved({"a": 1.0})
    compat.savemat(stream, {"b": "text", "a": 2.0}, do_compression=True)
    with pytest.warns(compat.MatReadWarning, match='Duplicate variable name "a"'):
        assert compat.loadmat(stream, squeeze_me=True)["a"] == 2.0
    assert scipy.io.whosmat(stream) == compat.whosmat(stream)
    parts = compat.varmats_from_mat(stream)
    assert [scipy.io.loadmat(part)[name].item() for name, part in parts] == [1.0, "text", 2.0]
    assert compat.matfile_version(stream) == (1, 0)
    assert stream.tell() == 0


def test_a_gzip_stream_is_written_and_read(tmp_path):
    with gzip.open(tmp_path / "x.gz", "wb") as stream:
        compat.savemat(stream, {"x": np.arange(10**5)}, do_compression=True)
    with gzip.open(tmp_path / "x.gz") as stream:
        assert compat.loadmat(stream)["x"].sum() == np.arange(10**5).sum()


@pytest.mark.skipif(sys.platform == "win32", reason="Python cannot open such a file twice there")
def test_a_temporary_file_is_saved_by_name_and_read_through_its_handle():
    with tempfile.NamedTemporaryFile(suffix=".mat") as file:
        compat.savemat(file.name, {"x": 1})
        assert compat.loadmat(file)["x"] == 1


def test_the_extension_is_tried_and_a_given_dict_is_filled(tmp_path):
    compat.savemat(tmp_path / "run.mat", {"x": 1})
    given = {"kept": 0}
    assert compat.loadmat(str(tmp_path / "run"), given) is given
    assert given.keys() == {"kept", "x", "__header__", "__version__", "__globals__"}
    with pytest.raises(FileNotFoundError):
        compat.loadmat(str(tmp_path / "run"), appendmat=False)


def test_globals_and_blank_matrices_are_as_in_scipy():
    variables = mat_runtime.Workspace(g=1.0, c=object_array([np.zeros((0, 0))]))
    variables.global_names = frozenset("g")
    stream = io.BytesIO()
    mat_runtime.save(stream, variables, "6")
    assert compat.loadmat(stream)["__globals__"] == ["g"]
    # The last matrix loses its 48 bytes, and so does the cell array around it.
    data = bytearray(stream.getvalue()[:-48])
    data[-4:] = bytes(4)
    cell = data.index(struct.pack("<II", 14, 96))
    data[cell + 4 : cell + 8] = struct.pack("<I", 48)
    assert compat.loadmat(io.BytesIO(data))["c"][0, 0].shape == (1, 0)
    assert all([compare_loads(io.BytesIO(data), keywords) for keywords in KEYWORDS])


@pytest.mark.parametrize("shape", [(0, 3), (3, 0), (2, 0, 3), (2, 3, 0), (2, 3, 4), (1, 1, 2)])
def test_char_arrays_of_any_shape_are_as_in_scipy(shape):
    letters = np.resize(np.array(list("abcde")), shape).view(mat_runtime.CharArray)
    stream = io.BytesIO()
    mat_runtime.save(stream, {"c": letters})
    assert all([compare_loads(stream, keywords) for keywords in KEYWORDS])


def test_version_73_loads_as_version_7_does():
    variables = {"x": np.eye(2) * 0.5, "ok": True, "s": {"name": "é", "c": ["a", 1.5]}}
    streams = {version: io.BytesIO() for version in ("7", "7.3")}
    for version, stream in streams.items():
        mat_runtime.save(stream, variables, version)
    assert compat.matfile_version(streams["7.3"]) == (2, 0)
    assert compat.whosmat(streams["7.3"]) != []
    for keywords in KEYWORDS:
        ours = compat.loadmat(streams["7.3"], **keywords)
        theirs = scipy.io.loadmat(streams["7"], **keywords)
        assert_alike([ours[name] for name in variables], [theirs[name] for name in variables])


def test_objects_are_decoded_and_can_be_split(version):
    frame, stream = pd.DataFrame({"a": [1.0, 2.0]}), io.BytesIO()
    mat_runtime.save(stream, {"T": frame, "s": {"T": frame}, "x": 1.0}, version)
    loaded = compat.loadmat(stream)
    pd.testing.assert_frame_equal(loaded["T"], frame)
    pd.testing.assert_frame_equal(loaded["s"]["T"][0, 0], frame)
    assert ("T", (2, 1), "opaque") in compat.whosmat(stream)
    pd.testing.assert_frame_equal(
        compat.loadmat(dict(compat.varmats_from_mat(stream))["T"])["T"], frame
    )


@pytest.mark.parametrize("compress", [False, True])
@pytest.mark.parametrize(
    "spoil",
    [
        lambda data: b"",
        lambda data: bytes(19),
        lambda data: bytes(200),
        lambda data: b"a" * 200,
        lambda data: data[:132],
        lambda data: data[:-20],
        lambda data: data[:128] + b"\x63" + data[129:],
        lambda data: data[:136] + b"\xff" * 40 + data[176:],
    ],
)
def test_a_bad_file_raises_the_kind_of_error_that_scipy_does(spoil, compress):
    data = spoil(saved({"x": np.arange(99.0)}, do_compression=compress).getvalue())
    kinds = (OSError, TypeError, ValueError, zlib.error, scipy.io.matlab.MatReadError)
    with pytest.raises(kinds) as theirs:
        scipy.io.loadmat(io.BytesIO(data))
    with pytest.raises(getattr(compat, theirs.type.__name__, theirs.type)) as ours:
        compat.loadmat(io.BytesIO(data))
    assert str(pickle.loads(pickle.dumps(ours.value))) == str(ours.value)


@pytest.mark.parametrize(
    ("value", "keywords", "kind"),
    [
        (None, {}, TypeError),
        ([1, {2}], {}, TypeError),
        ({"a" * 32: 1}, {}, ValueError),
        ({"a" * 64: 1}, {"long_field_names": True}, ValueError),
        ({}, {"format": "4"}, TypeError),
        (np.zeros((1, 1, 1)), {"format": "4"}, ValueError),
        ("€", {"format": "4"}, UnicodeEncodeError),
        ([1, 2], {"oned_as": "diagonal"}, ValueError),
        (1, {"format": "7.3"}, ValueError),
    ],
)
def test_savemat_refuses_what_scipy_refuses(value, keywords, kind):
    for module in (scipy.io, compat):
        with pytest.raises(kind):
            module.savemat(io.BytesIO(), {"x": value}, **keywords)


def test_scipys_own_classes_are_saved():
    stream = saved({"o": compat.MatlabObject(np.ones((1, 1), [("a", object)]), "old")})
    for keywords in ({}, {"squeeze_me": True}):
        compare_saves({"o": scipy.io.loadmat(stream, **keywords)["o"]})
    compare_saves({"s": scipy.io.loadmat(saved({"s": {"a": 1}}), struct_as_record=False)["s"]})
    with pytest.raises(compat.MatWriteError):
        saved({"f": scipy.io.matlab.MatlabFunction(np.zeros(1))})
    assert compat.matlab.mat_struct is compat.mat_struct


def test_16_bit_text_is_utf16_unless_a_codec_is_named():
    # The text is saved as UTF-16, and then tagged as plain numbers.
    stream = saved({"t": "é€ü"})
    stream = io.BytesIO(
        stream.getvalue().replace(struct.pack("<II", 17, 6), struct.pack("<II", 4, 6))
    )
    for codec in ("ascii", "latin1", "cp1251", "utf-16"):
        assert compare_loads(stream, {"uint16_codec": codec})
    assert compat.loadmat(stream)["t"] == "é€ü"


def test_8_bit_text_keeps_its_characters():
    def loaded(text, tag=16):
        old, new = struct.pack("<HH4s", 16, 4, b"abcd"), struct.pack("<HH4s", tag, 4, text)
        return compat.loadmat(io.BytesIO(saved({"t": "abcd"}).getvalue().replace(old, new)))["t"]

    assert loaded("5°C".encode(), tag=2) == "5°C"
    with pytest.warns(compat.MatReadWarning, match="Latin-1"):
        assert loaded("5 °C".encode("latin-1")) == "5 °C"
    with pytest.warns(compat.MatReadWarning, match="characters are lost"):
        assert loaded(b"ab\x80d") == "ab\ufffdd"


@pytest.mark.parametrize("is_offset_kept", [False, True])
def test_a_missing_subsystem_does_not_lose_the_other_variables(is_offset_kept):
    stream = io.BytesIO()
    mat_runtime.save(stream, {"x": 1.5, "t": pd.DataFrame({"a": [1.0]}), "y": 2.5})
    data = bytearray(stream.getvalue())
    data = data[: int.from_bytes(data[116:124], "little")]
    if not is_offset_kept:
        data[116:124] = bytes(8)
    with pytest.warns(compat.MatReadWarning, match="t: .*not decoded"):
        loaded = compat.loadmat(io.BytesIO(data))
    assert (loaded["x"], loaded["y"], type(loaded["t"])) == (1.5, 2.5, compat.MatlabOpaque)
    assert [name for name, *_ in compat.whosmat(io.BytesIO(data))] == ["x", "t", "y"]


def test_a_name_that_matlab_would_not_load_is_a_warning():
    with pytest.warns(mat_runtime.MatWarning, match='would not load a variable named "a b"'):
        stream = saved({"a b": 1})
    with pytest.warns(mat_runtime.MatWarning, match='would not load a variable named "a b"'):
        mat_runtime.load(stream)
    with pytest.warns(mat_runtime.MatWarning, match="R2025a"):
        mat_runtime.save(io.BytesIO(), {"s": {"f" * 64: 1}})
