"""`savemat`, and the MATLAB value that it gives each object."""

from __future__ import annotations

import functools
import os
from typing import Any

import numpy as np

from .. import _core, _forms, _sources
from .._errors import MatError, located, warn
from .._forms import Form, flat, form, same
from .._saving import Rules, WriteOptions, is_sparse
from .._types import AnyArray
from ._exceptions import MatWriteError, MatWriteWarning, UnwritableError, recast


def savemat(
    file_name: Any,
    mdict: Any,
    appendmat: bool = True,
    format: str = "5",
    long_field_names: bool = False,
    do_compression: bool = False,
    oned_as: str = "row",
) -> None:
    """Writes a dict of variables to a MAT-file, as `scipy.io.savemat` does.

    For version 7.3, tables, strings and dates, use `mat_runtime.save`.

    Args:
        file_name: A path, or a binary file object, which is left open. If that is past its start,
            the variables are added to the file in it.
        mdict: The values by name. A name that starts with `_`, and a field that starts with `_` or
            a digit, is left out with a `MatWriteWarning`.
        appendmat: Adds `.mat` if the name is that of a folder. Any other name is used as it is.
        format: `"5"`, or `"4"` for Level 4.
        long_field_names: Allows 63 characters in the name of a field, not 31.
        do_compression: Compresses each variable, as MATLAB's `-v7` does.
        oned_as: Whether an array with one axis is a `"row"` or a `"column"`.
    """
    if format not in ("4", "5"):
        raise ValueError(f"format is '4' or '5', not {format!r}; mat_runtime.save writes 7.3")
    if format == "4" and long_field_names:
        raise ValueError("Level 4 has no structs, and so no long field names")
    if oned_as not in ("row", "column", None):
        raise ValueError(f"oned_as is 'row' or 'column', not {oned_as!r}")
    longest = 63 if long_field_names else 31
    rules = Rules(functools.partial(_describe, longest=longest), True, oned_as == "column", longest)
    version = "4" if format == "4" else "7" if do_compression else "6"
    options = WriteOptions(version, max_depth=_core.DEEPEST)
    entries = []
    for name, value in mdict.items():
        if str.encode(name, "latin-1").startswith(b"_") and format == "5":
            warn(f"Starting field name with an underscore: {name!r} is left out", MatWriteWarning)
        else:
            entries.append((name, _level4(name, value) if format == "4" else value, False))
    try:
        _write(file_name, appendmat, entries, options, rules)
    except MatError as error:
        raise recast(error, UnwritableError) from None


def _write(
    target: Any,
    appendmat: bool,
    entries: list[tuple[str, object, bool]],
    options: WriteOptions,
    rules: Rules,
) -> None:
    if not hasattr(target, "write"):
        path = os.fsdecode(target)
        can_extend = appendmat and isinstance(target, str) and not path.endswith(".mat")
        path += ".mat" if can_extend and os.path.isdir(path) else ""
        # An empty file has nothing to lose, and is often a `NamedTemporaryFile` that is read
        # through its handle afterwards. So it is filled, not replaced.
        is_placeholder = os.path.isfile(path) and os.path.getsize(path) == 0
        if is_placeholder or (options.format == "4" and not entries):
            with open(path, "wb") as stream:
                _write(stream, appendmat, entries, options, rules)
        else:
            _core.write(path, entries, options, rules)
    # Level 4 has no header, so with no variables it has no bytes.
    elif options.format != "4" or entries:
        written = _core.write(None, entries, options, rules)
        is_continued = options.format != "4" and _position(target) > 0
        header = _core.write(None, [], options, rules).read(1 << 10) if is_continued else b""
        _sources.deliver(written, target, skip=len(header))


def _position(stream: Any) -> int:
    try:
        return int(stream.tell())
    except (AttributeError, OSError):
        return 0


def _level4(name: str, value: Any) -> object:
    if is_sparse(value):
        return _forms.sparse(value if value.dtype.kind == "c" else value.astype(np.float64))
    if isinstance(value, str) and not value:
        return value
    array = np.asanyarray(value)
    if array.dtype.kind in "OVT":
        raise located(TypeError("Level 4 holds only numbers and text"), name)
    if array.dtype.kind == "S":
        array = _decoded(array)
    if array.dtype.kind == "U":
        # scipy reads Level 4 text as Latin-1, and refuses to write any other.
        "".join(flat(array)).encode("latin-1")
        is_letters = array.itemsize == np.dtype("U1").itemsize
        return form("chars", np.asarray(array) if is_letters else _forms.letters(array))
    return array


def _decoded(array: AnyArray) -> AnyArray:
    """Bytes as text of the same width, with a character for each."""
    return np.strings.decode(array, "latin-1").astype(f"U{array.itemsize}")


def _describe(value: Any, longest: int) -> Form:
    """The form that scipy gives an object. `longest` bounds the names of fields."""
    if isinstance(value, Form):
        return value
    if isinstance(value, np.ndarray):
        return _array(value, longest)
    if is_sparse(value):
        return _forms.sparse(value, keep_dtype=True)
    if isinstance(value, str | bytes) or hasattr(value, "__array__"):
        return same(np.asarray(value))
    if all(hasattr(value, method) for method in ("keys", "values", "items")):
        return _struct(value.items(), longest)
    if hasattr(value, "__dict__"):
        public = [(key, item) for key, item in vars(value).items() if not key.startswith("_")]
        return _struct(public, longest)
    _refuse_endless(value)
    try:
        array = np.asanyarray(value)
    except ValueError:
        array = _ragged(value)
    if array.dtype == object and array.ndim == 0:
        raise TypeError(f"MATLAB has no class for a {type(value).__qualname__}")
    return same(array)


def _ragged(items: Any) -> AnyArray:
    try:
        return np.asanyarray(items, dtype=object)
    except ValueError:
        # NumPy refuses arrays that agree in only their first axes.
        return np.fromiter(items, object, len(items))


def _refuse_endless(value: object) -> None:
    """NumPy would run out of memory on a list that holds itself twice."""
    for _ in range(_core.DEEPEST):
        if not isinstance(value, list | tuple) or not value:
            return
        value = value[0]
    raise ValueError("the value holds itself, or nests too deep")


def _struct(items: Any, longest: int) -> Form:
    names, values = [], []
    for key, value in items:
        if isinstance(key, str) and key.startswith(tuple("_0123456789")):
            message = f"Starting field name with an underscore or a digit: {key!r} is left out"
            warn(message, MatWriteWarning)
        elif isinstance(key, str):
            names.append(key)
            values.append(value)
    _check_lengths(names, longest)
    return form("struct", (), names, values, None)


def _check_lengths(names: Any, longest: int) -> None:
    for name in names:
        if len(name) > longest:
            remedy = "; long_field_names=True allows 63" if longest < 63 else ""
            raise ValueError(
                f"Field names are restricted to {longest} characters: {name!r}{remedy}"
            )


def _array(array: Any, longest: int) -> Form:
    # By name, so that scipy's own classes count too.
    classes = {found.__name__ for found in type(array).__mro__}
    if "MatlabFunction" in classes:
        raise MatWriteError("savemat cannot write a function handle; mat_runtime.save can")
    if array.dtype.names is not None:
        _check_lengths(array.dtype.names, longest)
        class_name = array.classname if "MatlabObject" in classes else None
        return _forms.records(array, class_name, array.dtype.names)
    if type(array) is not np.ndarray:
        return same(np.asarray(array.filled() if "MaskedArray" in classes else array))
    match array.dtype.kind:
        case "c":
            return _forms.numbers(array)
        case "S":
            texts = _decoded(array)
            return form("chars", _forms.letters(texts)) if texts.size else same(texts)
        case "U" if not np.any(array != ""):
            return form("chars", np.empty((0,) * max(array.ndim, 2), "U1"))
        case "U":
            return form("chars", _forms.letters(array))
        case "T":
            return same(array.astype(object))
    return same(array.astype(np.float64))
