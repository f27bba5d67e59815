"""`loadmat` and the other functions that read."""

from __future__ import annotations

import functools
import io
import os
import re
from collections import Counter
from collections.abc import Callable, Iterable
from typing import Any, NamedTuple, TypeVar

import numpy as np

from .. import _core, _sources
from .._errors import MatError, printable, warn
from .._files import save
from .._loading import Style
from .._saving import is_sparse
from .._scipy_like import Keywords, mat_struct
from ._exceptions import DamagedError, MatReadWarning, UnreadableError, recast

_SUBSYSTEM = "__function_workspace__"
_BYTE_ORDERS = frozenset(
    ("little", "<", "l", "le", "big", "BIG", ">", "B", "b", "be", "native", "=", "swapped", "S")
)
_MAJOR_VERSIONS = {"4": 0, "5": 1, "7.3": 2}

_Result = TypeVar("_Result")


class _Settings(NamedTuple):
    """The keywords that `loadmat` and `whosmat` share, with their defaults."""

    byte_order: str | None = None
    mat_dtype: bool = False
    squeeze_me: bool = False
    chars_as_strings: bool = True
    matlab_compatible: bool = False
    struct_as_record: bool = True
    verify_compressed_data_integrity: bool = True
    uint16_codec: str | None = None
    simplify_cells: bool = False

    def resolved(self) -> _Settings:
        if self.byte_order and self.byte_order not in _BYTE_ORDERS:
            raise ValueError(f"{self.byte_order!r} is not a byte order")
        if self.matlab_compatible:
            self = self._replace(mat_dtype=True, squeeze_me=False, chars_as_strings=False)
        if self.simplify_cells:
            self = self._replace(squeeze_me=True, struct_as_record=False)
        return self

    def read_options(self) -> dict[str, object]:
        return {
            "like_scipy": True,
            "max_depth": _core.DEEPEST,
            "widening": bool(self.mat_dtype),
            "uint16_codec": _letters(self.uint16_codec),
        }

    def style(self, is_level4: bool) -> Style:
        as_strings, as_record = bool(self.chars_as_strings), bool(self.struct_as_record)
        return _style(bool(self.squeeze_me), bool(self.mat_dtype), as_strings, as_record, is_level4)


@functools.cache
def _style(squeeze: bool, *keywords: bool) -> Style:
    return Style(squeeze=squeeze, scipy=Keywords(*keywords))


def _letters(codec: str | None) -> list[str] | None:
    """What each byte stands for. Like scipy, this leaves 16-bit text alone for a wider codec."""
    if not codec or len("  ".encode(codec)) - len(" ".encode(codec)) > 1:
        return None
    letters = (bytes([byte]).decode(codec, "replace") for byte in range(256))
    return [letter if len(letter) == 1 else "\N{REPLACEMENT CHARACTER}" for letter in letters]


def _with_reader(
    file_name: Any,
    appendmat: bool,
    options: dict[str, object],
    work: Callable[..., _Result],
    *arguments: object,
) -> _Result:
    if isinstance(file_name, bytes) or (
        hasattr(file_name, "__fspath__") and not hasattr(file_name, "read")
    ):
        file_name = os.fsdecode(file_name)
    is_open = False
    try:
        with _sources.opened(file_name, options) as reader:
            is_open = True
            return work(reader, *arguments)
    except MatError as error:
        raise recast(error, DamagedError if error.kind == "Damaged" else UnreadableError) from None
    except OSError:
        if is_open or not appendmat or not isinstance(file_name, str) or file_name.endswith(".mat"):
            raise
        return _with_reader(f"{file_name}.mat", False, options, work, *arguments)


def loadmat(
    file_name: Any,
    mdict: dict[str, Any] | None = None,
    appendmat: bool = True,
    *,
    spmatrix: bool = True,
    variable_names: str | Iterable[str] | None = None,
    **kwargs: Any,
) -> dict[str, Any]:
    """Reads a MAT-file into a dict, as `scipy.io.loadmat` does.

    It also reads version 7.3. Tables, strings and other objects are as from `mat_runtime.load`.

    Args:
        file_name: A path or a binary file object, which is read from its start and left open.
        mdict: A dict to add the variables to.
        appendmat: Tries the name with `.mat` if the file cannot be opened without.
        spmatrix: Gives sparse variables as matrices, not as sparse arrays.
        variable_names: Reads only these. A name that is not there is passed over.
        **kwargs: scipy's other keywords.
            `mat_dtype=False`: keeps the type that numbers are stored in, often `uint8`.
            `squeeze_me=False`: drops axes of length 1.
            `chars_as_strings=True`: joins the last axis of a char array into strings.
            `struct_as_record=True`: gives structs as records, not as `mat_struct`s.
            `simplify_cells=False`: gives structs as dicts, and squeezes.
            `matlab_compatible=False`: sets `mat_dtype`, clears `squeeze_me` and `chars_as_strings`.
            `uint16_codec=None`: the encoding of text that is stored as 16-bit numbers. The
            default is UTF-16, which MATLAB writes, where scipy's loses all but ASCII.
            `byte_order` and `verify_compressed_data_integrity` change nothing: the order is
            detected, and checksums are always verified.
    """
    settings = _Settings(**kwargs).resolved()
    wanted = None
    if variable_names is not None:
        wanted = {variable_names} if isinstance(variable_names, str) else set(variable_names)
        if _SUBSYSTEM in wanted:
            wanted.add("")
    options = settings.read_options()
    result = _with_reader(file_name, appendmat, options, _read, wanted, settings, spmatrix)
    if "" in result and "__version__" in result:
        # scipy takes any variable with no name for the subsystem, to which no keyword applies.
        nameless, plain = result.pop(""), _Settings(uint16_codec=settings.uint16_codec)
        if plain != settings:
            options = plain.read_options()
            again = _with_reader(file_name, appendmat, options, _read, wanted, plain, spmatrix)
            nameless = again[""]
        result[_SUBSYSTEM] = nameless
    if mdict is None:
        return result
    mdict.update(result)
    return mdict


def _read(
    reader: _core.Reader, wanted: set[str] | None, settings: _Settings, spmatrix: bool
) -> dict[str, Any]:
    listed, first, version = reader.names(), None, reader.version
    if wanted is not None:
        # Of the variables of one name scipy reads the last, but the first if it is asked for.
        found = {name: index for index, (name, _) in reversed(list(enumerate(listed)))}
        first = sorted(found[name] for name in wanted & found.keys())
        listed = [listed[index] for index in first]
        if len(first) < len(wanted):
            reader.check_list()
    result: dict[str, Any] = {}
    if version != "4":
        result["__header__"] = (reader.header_text() or b"").strip(b" \t\n\0")
        result["__version__"] = f"{_MAJOR_VERSIONS[version]}.0"
        result["__globals__"] = [name for name, is_global in listed if is_global]
        if len(dict(listed)) < len(listed):
            _warn_of_repeats(Counter(name for name, _ in listed))
    for name, value in reader.read(first, settings.style(version == "4")):
        is_array = isinstance(value, np.ndarray)
        if not is_array and is_sparse(value):
            result[name] = _top_level_sparse(value, spmatrix, version == "4")
        elif is_array and version == "4" and value.dtype.kind != "c":
            result[name] = np.ascontiguousarray(value)
        else:
            result[name] = _simplified(value) if settings.simplify_cells else value
    if (wanted is None or _SUBSYSTEM in wanted) and (subsystem := reader.subsystem()) is not None:
        result[_SUBSYSTEM] = subsystem
    if messages := reader.warnings():
        _warn_of_differences(messages, version)
    return result


def _warn_of_repeats(counts: Counter[str]) -> None:
    for name in filter(None, (counts - Counter(counts.keys())).elements()):
        message = f'Duplicate variable name "{printable(name)}": the last one is kept'
        warn(f"{message}; varmats_from_mat gives each", MatReadWarning)


def _warn_of_differences(messages: list[str], version: str) -> None:
    """scipy is silent about oddities, so only what differs from its results is told."""
    if any("characters are lost" in message for message in messages):
        message = "some characters are lost, as in scipy; give mat_runtime.load their encoding"
        warn(message, MatReadWarning)
    for message in messages:
        is_guess = version == "5" and re.search("the text is .* Latin-1", message)
        if version == "7.3" or is_guess or "not decoded" in message:
            warn(message, MatReadWarning)


def _top_level_sparse(array: Any, spmatrix: bool, is_level4: bool) -> Any:
    from scipy import sparse

    if is_level4:
        return sparse.coo_matrix(array) if spmatrix else array.tocoo()
    return sparse.csc_matrix(array) if spmatrix else array


def _simplified(value: Any) -> Any:
    """Structs as dicts. An array becomes a list only if its first element is a struct."""
    if isinstance(value, mat_struct):
        # A loop takes half the stack of a comprehension, and structs may nest deep.
        fields = {}
        for name in value._fieldnames:
            fields[name] = _simplified(vars(value)[name])
        return fields
    is_list = isinstance(value, np.ndarray) and value.ndim > 0 and value.size > 0
    return list(map(_simplified, value)) if is_list and isinstance(value[0], mat_struct) else value


def whosmat(
    file_name: Any, appendmat: bool = True, **kwargs: Any
) -> list[tuple[str, tuple[int, ...], str]]:
    """The name, the shape and the class of each variable, as `scipy.io.whosmat` gives them.

    The arguments are those of `loadmat`. A table or another `classdef` object is `opaque`.
    """
    settings = _Settings(**kwargs).resolved()

    def headers(reader: _core.Reader) -> list[tuple[str, list[int], str]]:
        reader.check_list()
        listed = []
        for index, variable in enumerate(reader.variables()):
            dims = reader.true_dims(index) if variable.kind == "object" else variable.dims
            is_text = variable.kind == "char" and settings.chars_as_strings
            name = variable.name or ("" if reader.version == "4" else _SUBSYSTEM)
            listed.append((name, dims[:-1] if is_text else dims, _class_name(variable)))
        if (subsystem := reader.subsystem()) is not None:
            listed.append((_SUBSYSTEM, list(subsystem.shape), "uint8"))
        return listed

    listed = _with_reader(file_name, appendmat, {"like_scipy": True}, headers)
    return [
        (name, tuple(size for size in dims if size != 1 or not settings.squeeze_me), class_name)
        for name, dims, class_name in listed
    ]


def _class_name(variable: _core.Variable) -> str:
    if variable.is_sparse and variable.kind != "logical":
        return "sparse"
    if variable.kind == "struct" and variable.class_name != "struct":
        return "object"
    return {"function_handle": "function", "object": "opaque"}.get(variable.kind, variable.kind)


def matfile_version(file_name: Any, *, appendmat: bool = True) -> tuple[int, int]:
    """`(0, 0)` for Level 4, `(1, 0)` for `-v6` and `-v7`, and `(2, 0)` for 7.3.

    A file object is left at its start.
    """
    version = _with_reader(file_name, appendmat, {}, lambda reader: reader.version)
    if hasattr(file_name, "seek"):
        file_name.seek(0)
    return _MAJOR_VERSIONS[version], 0


def varmats_from_mat(file_obj: Any) -> list[tuple[str, io.BytesIO]]:
    """Each variable's name with a MAT-file that holds only it, also where names are repeated.

    The bytes are copied unread, so a damaged variable does not lose the others. One that may hold
    objects, or is in version 7.3, is read and written again, since it is not stored in one place.
    """
    file_obj.seek(0)
    data = bytes(file_obj.read())

    def split(reader: _core.Reader) -> list[tuple[str, io.BytesIO]]:
        variables, has_objects = reader.variables(), reader.subsystem() is not None
        files = []
        for index, variable in enumerate(variables):
            file, start, name = io.BytesIO(), variable.offset, variable.name
            is_leaf = variable.dtype is not None or variable.is_sparse or variable.kind == "char"
            is_spread = reader.version == "7.3" or (has_objects and not is_leaf)
            if is_spread and not variable.is_damaged:
                format: Any = "7.3" if reader.version == "7.3" else "7"
                save(file, {name: reader.read_opaque(index)}, format, max_depth=_core.DEEPEST)
            else:
                file.write(data[: variables[0].offset])
                file.write(data[start : start + (variable.stored_size or 0)])
            file.seek(0)
            files.append((name, file))
        return files

    return _with_reader(io.BytesIO(data), False, {"max_depth": _core.DEEPEST}, split)
