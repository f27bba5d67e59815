"""The backend for `xarray.open_dataset(path, engine="mat")`."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np
import xarray as xr
from xarray.backends import BackendArray, BackendEntrypoint
from xarray.core import indexing

from . import _files, _lazy


class MatBackend(BackendEntrypoint):
    """Opens a MAT-file as a Dataset, whose numeric arrays are read only when they are used."""

    description = "Open MATLAB's MAT-files of every version"

    def guess_can_open(self, filename_or_obj: object) -> bool:
        is_path = isinstance(filename_or_obj, str | os.PathLike)
        return is_path and str(filename_or_obj).lower().endswith(".mat")

    def open_dataset(
        self,
        filename_or_obj: Any,
        *,
        drop_variables: str | Iterable[str] | None = None,
        group: str | None = None,
        dims: Mapping[str, Sequence[str]] | None = None,
        squeeze: bool = False,
        encoding: str | None = None,
        storage_options: Mapping[str, Any] | None = None,
    ) -> xr.Dataset:
        """Scalars, text and arrays become variables. `attrs["left_out"]` names the other values.

        Args:
            filename_or_obj: As in `mat_runtime.load`, and so are the last three keywords.
            drop_variables: Names to leave out.
            group: The name or path of a struct or a table, to read in place of the whole file.
            dims: The names of the axes of some variables. By default those of `x` are `x_0`, `x_1`
                and so on. A vector may be given one name.
        """
        dropped = {drop_variables} if isinstance(drop_variables, str) else set(drop_variables or ())
        file = _files.open(
            filename_or_obj, squeeze=squeeze, encoding=encoding, storage_options=storage_options
        )
        try:
            holder = file if group is None else file[group]
            if isinstance(holder, _lazy.Table):
                dataset = _from_table(holder).drop_vars(dropped, errors="ignore")
            elif isinstance(holder, Mapping):
                dataset = _from_values(holder, dropped, dims or {})
            else:
                raise TypeError(f"the group {group!r} is neither one struct nor a table")
        except BaseException:
            file.close()
            raise
        dataset.set_close(file._handle.release)
        return dataset


def _from_table(table: _lazy.Table) -> xr.Dataset:
    frame = table.to_pandas()
    dataset = xr.Dataset.from_dataframe(frame)
    for key, attribute in (("units", "units"), ("descriptions", "long_name")):
        for name, text in frame.attrs.get(key, {}).items():
            dataset[name].attrs[attribute] = text
    return dataset


def _from_values(
    holder: Mapping[str, Any], dropped: set[str], dims: Mapping[str, Sequence[str]]
) -> xr.Dataset:
    variables, left_out = {}, []
    for name in holder:
        if name in dropped:
            continue
        array = None if _is_container(holder, name) else _as_array(holder[name])
        if array is None:
            left_out.append(name)
        else:
            variables[name] = _variable(name, array, dims.get(name))
    return xr.Dataset(variables, attrs={"left_out": ", ".join(left_out)} if left_out else {})


def _is_container(holder: Mapping[str, Any], name: str) -> bool:
    """Whether the header shows that reading the variable would be wasted."""
    return isinstance(holder, _lazy.File) and holder._variables[name].kind in ("cell", "struct")


def _as_array(value: object) -> Any:
    if isinstance(value, _lazy.Array):
        return value._detached()
    is_array = isinstance(value, np.ndarray | np.generic | str)
    return array if is_array and (array := np.asarray(value)).dtype.kind not in "OV" else None


def _variable(name: str, array: Any, names: Sequence[str] | None) -> xr.Variable:
    if names is None:
        names = [f"{name}_{axis}" for axis in range(array.ndim)]
    names = [names] if isinstance(names, str) else names
    if len(names) < array.ndim:
        array = array._squeezed() if isinstance(array, _lazy.Array) else array.squeeze()
    if len(names) != array.ndim:
        raise ValueError(f"{name} has the shape {array.shape}, which does not fit the dims {names}")
    if not isinstance(array, _lazy.Array):
        return xr.Variable(names, array)
    encoding = {"preferred_chunks": dict(zip(names, array.chunks, strict=True))}
    return xr.Variable(names, indexing.LazilyIndexedArray(_LazyArray(array)), encoding=encoding)


class _LazyArray(BackendArray):
    def __init__(self, array: _lazy.Array) -> None:
        self.array, self.shape, self.dtype = array, array.shape, array.dtype

    def __getitem__(self, key: indexing.ExplicitIndexer) -> Any:
        support = indexing.IndexingSupport.BASIC
        return indexing.explicit_indexing_adapter(key, self.shape, support, self._read)

    def _read(self, key: object) -> Any:
        return np.asarray(self.array[key])
