"""xarray's objects as structs. This is imported only when xarray is in use."""

from __future__ import annotations

from typing import Any

import numpy as np
import xarray as xr

from . import _exact
from ._forms import Form, same


def describe(value: object) -> Form | None:
    """The form of `value`, if it is of xarray. An array with no labels is a plain one."""
    if isinstance(value, xr.Variable):
        value = xr.DataArray(value)
    if isinstance(value, xr.DataArray) and not value.coords and not value.attrs:
        return same(_values(value.variable))
    return None if (found := fields(value)) is None else same(found)


def fields(value: object) -> dict[str, object] | None:
    """Each variable and coordinate, then their `dims`, `attrs` and `variable_attrs`."""
    children: dict[str, object] = {}
    if isinstance(value, xr.DataArray):
        name = "values" if value.name is None or value.name in value.coords else value.name
        value = value.to_dataset(name=_unused(str(name), value.coords))
    elif isinstance(value, getattr(xr, "DataTree", ())):
        tree: Any = value
        children, value = dict(tree.children), tree.to_dataset()
    if not isinstance(value, xr.Dataset):
        return None
    variables = {str(name): variable for name, variable in value.variables.items()}
    if len(variables) < len(value.variables):
        raise ValueError(f"the names {list(value.variables)} are not distinct as text")
    found = {name: _values(variable) for name, variable in variables.items()} | children
    about = {
        "dims": {name: list(map(str, each.dims)) for name, each in variables.items()},
        "attrs": value.attrs,
        "variable_attrs": {name: each.attrs for name, each in variables.items() if each.attrs},
    }
    return found | {_unused(name, found): part for name, part in about.items() if part}


def _values(variable: xr.Variable) -> object:
    if isinstance(variable.dtype, np.dtype):
        return _exact.array(variable.data)
    # A dtype of pandas, such as dates in a zone.
    return variable.to_index() if variable.ndim == 1 else variable.values.item()


def _unused(name: str, taken: Any) -> str:
    return _unused(f"{name}_", taken) if name in taken else name
