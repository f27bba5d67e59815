"""Loading and saving whole files."""

from __future__ import annotations

import sys
from collections.abc import Iterable, Mapping
from os import PathLike
from typing import Any, Literal, Unpack, overload

from . import _core, _origins, _sources, _urls
from ._editing import EditableFile
from ._errors import pass_on
from ._handle import Handle
from ._holders import Name
from ._lazy import File
from ._loading import Style
from ._progress import Progress, reporting
from ._saving import Rules, WriteOptions, describe
from ._sources import ReadOptions, SourceLike, TargetLike
from ._types import Workspace


def load(
    source: SourceLike,
    variables: str | Iterable[str] | None = None,
    *,
    squeeze: bool = False,
    exact: bool = False,
    progress: bool | Progress = False,
    **options: Unpack[ReadOptions],
) -> Workspace:
    """Reads the variables of a MAT-file of any version into a dict.

    A scalar is a NumPy scalar, text a `str`, one struct a `dict` and a table a pandas DataFrame.
    Other arrays keep MATLAB's shape. A value that cannot be converted stays as it is stored, with
    a `MatWarning`. Values carry what else MATLAB knows of them, so `save` writes them as they were.

    Args:
        source: A path, bytes, a binary file object or an fsspec URL.
        variables: Reads only these names or paths, which become the keys. A path is in MATLAB's
            notation, with indices from 1: `config.gain`, `x(1:100, end)`.
        squeeze: Drops axes of length 1, so that a vector has one axis.
        exact: Simplifies nothing: every array is 2-D or more, and a table or a date is an `Object`.
        progress: Shows a bar on standard error. A function gets the bytes done and their total.
        **options: `encoding` of 8-bit text, `salvage` for a damaged file, `storage_options` for
            fsspec, `threads`, and the limits `max_bytes`, `max_depth`, `max_elements`, `max_fill`
            and `max_objects`.

    Raises:
        OSError: The file cannot be read, such as `FileNotFoundError`.
        KeyError: One of `variables` is not there.
        MatError: The file is damaged, is no MAT-file, or exceeds a limit.
    """
    style, location = Style.checked(bool(exact), bool(squeeze)), _sources.locate(source)
    if variables is not None:
        variables = [variables] if isinstance(variables, str) else list(variables)
        if not all(isinstance(name, str) for name in variables):
            raise TypeError(f"variables are names or paths, not {variables!r}")
    with (
        _sources.opened(location, _sources.checked(options)) as reader,
        reporting(progress, location) as report,
    ):
        values = reader.read(variables, style, report)
    pass_on(reader.warnings())
    if not reader.has_globals:
        return Workspace(values)
    is_global = dict(reader.names())
    # A key tells that it is global, in whichever dict it is put.
    workspace = Workspace(
        (Name.of(name, getattr(name, "origin", None), True) if is_global.get(name) else name, value)
        for name, value in values
    )
    workspace.global_names = frozenset(str(name) for name in workspace if is_global.get(name))
    return workspace


@overload
def open(
    source: SourceLike,
    mode: Literal["r"] = "r",
    *,
    squeeze: bool = False,
    exact: bool = False,
    **options: Unpack[ReadOptions],
) -> File: ...
@overload
def open(
    source: str | PathLike[str],
    mode: Literal["r+"],
    *,
    squeeze: bool = False,
    exact: bool = False,
    lock_timeout: float = 30,
    **options: Unpack[ReadOptions],
) -> EditableFile: ...
def open(
    source: SourceLike,
    mode: str = "r",
    *,
    squeeze: bool = False,
    exact: bool = False,
    lock_timeout: float = 30,
    **options: Unpack[ReadOptions],
) -> File:
    """Opens a MAT-file of any version, and reads only the headers of its variables.

    The arguments and the errors are those of `load`. A damaged file opens for reading, and its
    intact variables can be read.

    With the mode `"r+"`, names and paths can be assigned to and deleted; see `EditableFile`. It
    waits up to `lock_timeout` seconds for another writer, and others then wait for it.
    """
    location, style = _sources.locate(source), Style.checked(bool(exact), bool(squeeze))
    options = _sources.checked(options)
    if mode == "r":
        return File(Handle(location, options), style)
    if mode != "r+":
        raise ValueError(f'the mode is "r" or "r+", not {mode!r}; `save` makes a new file')
    if (path := _sources.local_path(location)) is None:
        raise TypeError('"r+" needs the path of a local file; load and save any other')
    if options.get("salvage"):
        raise ValueError("a damaged file cannot be changed; salvage it, and save a new one")
    threads, max_depth = options.get("threads") or 0, options.get("max_depth")
    writing = _checked(WriteOptions("7", None, threads, max_depth, lock_timeout))
    return EditableFile(_core.Editor(path, options, writing), path, style)


def save(
    target: TargetLike,
    variables: Mapping[str, object],
    format: Literal["4", "6", "7", "7.3"] = "7",
    *,
    plain: bool = False,
    compression_level: int | None = None,
    progress: bool | Progress = False,
    threads: int = 0,
    max_depth: int | None = None,
    lock_timeout: float = 30,
    storage_options: Mapping[str, Any] | None = None,
) -> None:
    """Writes variables to a MAT-file. An old file is replaced only once the new one is complete.

    It takes all that `load` gives, Polars and Arrow tables, and Python's own numbers, lists, dates
    and dataclasses. A NumPy array with one axis is a row. `Blocks` streams an array of any length.

    Args:
        target: A path, a binary file object or an fsspec URL.
        variables: The values by name.
        format: As in MATLAB's `save`. Only `"7.3"` holds variables of 2 GiB or more.
        plain: Writes tables, strings and other objects as structs, cells and numbers, which Octave,
            R and scipy can read.
        compression_level: From 0 to 9, for `"7"` and `"7.3"`. The default is a quick one.
        progress: Shows a bar on standard error. A function gets the bytes written and `None`.
        threads: By default, one for each core.
        max_depth: How deep cells and structs may nest: 256 by default, and at most 1000.
        lock_timeout: The seconds to wait while one other writer has the file.
        storage_options: Passed to fsspec for a URL.

    Raises:
        OSError: The file cannot be written, such as `TimeoutError` if it stays locked.
        TypeError: MATLAB has no class for a value.
        ValueError: A number or a time would change.
        MatError: MATLAB would not load a name, or the format cannot hold a value.
    """
    location = _sources.locate(target)
    if not isinstance(location, str) and not hasattr(location, "write"):
        raise TypeError(f"expected a path, a URL or a file object, not {type(target).__qualname__}")
    version = str(format).removeprefix("v")
    options = WriteOptions(
        version, compression_level, threads, max_depth, lock_timeout, plain=plain
    )
    written = _write(location, variables, options, progress)
    if not isinstance(location, str):
        _sources.deliver(written, location)
    elif _sources.local_path(location) is None:
        with _urls.opened(location, "wb", storage_options) as stream:
            _sources.deliver(written, stream)


def append(
    path: str | PathLike[str],
    variables: Mapping[str, object],
    *,
    in_place: bool = False,
    compression_level: int | None = None,
    progress: bool | Progress = False,
    threads: int = 0,
    max_depth: int | None = None,
    lock_timeout: float = 30,
) -> None:
    """Adds variables to an existing file, in its version, and replaces those of the same names.

    The file is copied, so that it stays whole until the new one is complete. Several writers take
    turns. The other keywords and the errors are those of `save`.

    With `in_place`, only the new variables are written, at the end of the file. An error leaves the
    file as it was, and a kill leaves the earlier variables readable. Version 7.3 is still copied,
    and so is a file with objects, or one in which a variable is replaced.
    """
    location = _sources.locate(path)
    if _sources.local_path(location) is None:
        raise TypeError("append needs the path of a local file; load and save any other")
    options = WriteOptions(
        "7", compression_level, threads, max_depth, lock_timeout, append=True, in_place=in_place
    )
    _write(location, variables, options, progress)


def _write(
    location: object,
    variables: Mapping[str, object],
    options: WriteOptions,
    progress: bool | Progress,
) -> _core.Written:
    if "xarray" in sys.modules and isinstance(variables, Mapping):
        from . import _xarray_forms

        variables = _xarray_forms.fields(variables) or variables
    if not isinstance(variables, Mapping):
        raise TypeError(f"expected a dict of variables, not {type(variables).__qualname__}")
    if isinstance(variables, Workspace) and "global_names" in vars(variables):
        are_global = [name in variables.global_names for name in variables]
    else:
        are_global = [isinstance(name, Name) and name.is_global for name in variables]
    entries = list(zip(variables, _origins.values_of(variables), are_global, strict=True))
    with reporting(progress, location) as report:
        path = _sources.local_path(location)
        return _core.write(path, entries, _checked(options), Rules(describe), report)


def _checked(options: WriteOptions) -> WriteOptions:
    if options.compression_level not in (None, *range(10)):
        raise ValueError(f"compression_level is from 0 to 9, not {options.compression_level!r}")
    if not options.lock_timeout >= 0:
        raise ValueError(f"lock_timeout is a number of seconds, not {options.lock_timeout!r}")
    return options
