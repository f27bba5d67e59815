"""MAT-files as Dask collections. The workers read the files, so each must reach them."""

from __future__ import annotations

import errno
import functools
import glob
import os
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any, Unpack

import dask.array as da
import numpy as np
from dask.delayed import delayed

from . import _files, _lazy, _sources, _urls
from ._errors import MatError
from ._handle import Handle
from ._loading import Style
from ._sources import ReadOptions, SourceLike
from ._types import AnyArray

if TYPE_CHECKING:
    import dask.dataframe as dd
    import pandas as pd

__all__ = ["read_array", "read_table", "stack"]

Files = str | os.PathLike[str] | Iterable[str | os.PathLike[str]]


def read_array(
    source: SourceLike,
    name: str,
    *,
    chunks: Any = None,
    squeeze: bool = False,
    **options: Unpack[ReadOptions],
) -> da.Array:
    """A numeric variable as a Dask array, or an array in a struct or cell, such as `run.volts`.

    By default a chunk is whole columns of up to 128 MiB. The other keywords are those of
    `mat_runtime.load`.
    """
    file = _files.open(source, squeeze=squeeze, **options)
    try:
        if (array := file._array(name)) is None:
            found = type(file[name]).__qualname__
            raise TypeError(f"{name!r} is a {found}, not a numeric array that can be read in parts")
        return array.to_dask(chunks)
    finally:
        file._handle.release()


def stack(
    files: Files,
    name: str,
    *,
    chunks: Any = None,
    squeeze: bool = False,
    **options: Unpack[ReadOptions],
) -> da.Array:
    """An array of the same shape from each file, stacked along a new first axis.

    `files` is a glob pattern, whose matches are sorted by name, or a list. `name` is a variable,
    or a path such as `run.volts`. The keywords are those of `read_array`.
    """
    locations = _expand(files, options)
    with _files.open(locations[0], **options) as first:
        inner = None if name in first else first._array(name)
        is_cut = inner is not None and (chunks is not None or inner.chunks != inner.shape)
    if name in first or is_cut:
        arrays = [read_array(f, name, chunks=chunks, squeeze=squeeze, **options) for f in locations]
        for location, array in zip(locations, arrays, strict=True):
            _check_alike(_sources.name_of(location), name, array, arrays[0].shape, arrays[0].dtype)
    else:
        # Finding its header may take long, so the first file is read now and the others later.
        handles = [_pinned(location, options) for location in locations]
        sample = _read_part(handles[0], name, squeeze)
        layout = (sample.shape, sample.dtype)
        tasks = [delayed(_read_part)(handle, name, squeeze, layout) for handle in handles]
        arrays = [da.from_delayed(task, *layout) for task in tasks]
    stacked: da.Array = da.stack(arrays)
    return stacked


def _pinned(location: str, options: ReadOptions) -> Handle:
    """A handle on the file as it is now, which stays closed until a worker reads it."""
    handle = Handle(location, _sources.checked(options))
    with handle.reader():
        return handle


def _read_part(
    handle: Handle,
    path: str,
    squeeze: bool,
    layout: tuple[tuple[int, ...], np.dtype[Any]] | None = None,
) -> AnyArray:
    with _lazy.File(handle.detached(), Style(squeeze=squeeze)) as file:
        array = np.asarray(file[path])
    if layout is not None:
        _check_alike(handle.name, path, array, *layout)
    return array


def _check_alike(file: str | None, name: str, array: Any, shape: object, dtype: object) -> None:
    if (array.shape, array.dtype) != (shape, dtype):
        raise MatError(
            f"{file}: {name} is {array.shape} {array.dtype}, "
            f"but in the first file it is {shape} {dtype}"
        )


def read_table(
    files: Files, name: str, *, file_column: str | None = None, **options: Unpack[ReadOptions]
) -> dd.DataFrame:
    """A table from each file as one Dask DataFrame, with a partition for each.

    `files` and `name` are as in `stack`. `file_column` adds a column with the file of each row.
    """
    import dask.dataframe as dd
    from dask.dataframe.utils import clear_known_categories

    handles = [_pinned(location, options) for location in _expand(files, options)]
    read = functools.partial(_read_frame, name=name, file_column=file_column)
    # Other files may have other categories.
    meta = clear_known_categories(read(handles[0]).iloc[:0])
    frame: dd.DataFrame = dd.from_map(read, handles, meta=meta, label="read-mat")
    return frame


def _read_frame(handle: Handle, name: str, file_column: str | None) -> pd.DataFrame:
    with _lazy.File(handle.detached(), Style()) as file:
        table = file[name]
    if not isinstance(table, _lazy.Table):
        raise TypeError(f"{handle.name}: {name} is not a table")
    frame = table.to_pandas()
    return frame if file_column is None else frame.assign(**{file_column: handle.name})


def _expand(files: Files, options: ReadOptions) -> list[str]:
    if not isinstance(files, str | os.PathLike):
        found = [_sources.locate(file) for file in files]
    elif (pattern := _sources.local_path(location := _sources.locate(files))) is not None:
        found = [pattern] if os.path.isfile(pattern) else sorted(glob.glob(pattern, recursive=True))
    else:
        with _urls.hiding_secrets(location):
            system, pattern = _urls.system_and_path(location, options.get("storage_options"))
            matches = sorted(system.glob(pattern))
        # In a chain such as `zip://*.mat::s3://bucket/all.zip`, the pattern is in the first link.
        _, link, outer = location.partition("::")
        found = [system.unstrip_protocol(path) + link + outer for path in matches]
    if not found:
        raise FileNotFoundError(errno.ENOENT, "no file matches", _sources.name_of(str(files)))
    return [_sources.lasting(file) for file in found]
