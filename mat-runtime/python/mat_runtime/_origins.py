"""Origins: what MATLAB knows of a value beyond the data that Python gets, such as a date's format.

An origin is a template of the Rust library. Saving converts a value by the usual rules, and then
gives it all of its origin that still applies. So an origin is never written in place of new data.

A value carries its own origin if it can. But `None` cannot, pandas drops attributes when it copies,
and arithmetic on a scalar gives a plain one. So the place of such a value has the origin too: the
key of a dict, or the notes of an array.
"""

from __future__ import annotations

import sys
from collections.abc import Mapping
from typing import Any

import numpy as np

from ._core import Opaque
from ._forms import form, same
from ._holders import (
    AnyArray,
    Loaded,
    Notes,
    Struct,
    Text,
    fitted,
    origin_of,
    scalar_with_origin,
    with_origin,
)
from ._types import Object


def attach(value: Any, origin: Opaque) -> tuple[object, Opaque | None]:
    """`value` with its origin, and the origin again if its place has to keep that."""
    if isinstance(value, Object | Opaque):
        # It is left as it is stored.
        return value, None
    if isinstance(value, np.ndarray):
        return with_origin(value, origin), None
    if isinstance(value, np.generic):
        return scalar_with_origin(value, origin), origin
    if type(value) is str:
        value = Text(value)
    is_reliable = isinstance(value, Text | Struct)
    if is_reliable or _takes_attributes(value):
        object.__setattr__(value, "_origin", origin)
    return value, None if is_reliable else origin


def _takes_attributes(value: object) -> bool:
    pd = sys.modules.get("pandas")
    return pd is not None and isinstance(
        value, (pd.api.extensions.ExtensionArray, pd.DatetimeIndex, pd.Timestamp)
    )


def noted(array: AnyArray, entries: list[tuple[int, object, Opaque]]) -> Loaded:
    """Cells or structs, with the origins of the values at some places."""
    loaded = array if isinstance(array, Loaded) else array.view(Loaded)
    by_place = {place: (value, origin) for place, value, origin in entries}
    loaded._notes = Notes((array.shape, array.dtype.names), by_place)
    return loaded


def restored(value: Any, origin: Any) -> object:
    """What to save for `value`, in a place that has `origin`."""
    if origin is None or origin_of(value) is not None:
        return value
    if isinstance(origin, np.dtype):
        numbers = fitted(value, origin) if isinstance(value, list | tuple | range) else None
        return value if numbers is None else numbers
    if not isinstance(origin, Opaque):
        return value
    if value is None:
        return same(origin) if origin._is_missing() else value
    if isinstance(value, list | tuple | range) and origin.class_name == "embedded.fi":
        numbers = fitted(value, np.dtype(float))
        return value if numbers is None else form("restored", numbers, origin, False)
    if isinstance(value, np.ndarray) and value.dtype.kind in "biufc":
        # It says its class itself.
        return value
    if isinstance(value, str) and value and origin.class_name == "char":
        return value
    return form("restored", value, origin, getattr(value, "ndim", 0) == 1)


def values_of(mapping: Mapping[Any, Any]) -> list[object]:
    """What to save for each value of a dict."""
    origins = (mapping._origins if isinstance(mapping, Struct) else None) or {}

    def origin(key: object) -> object:
        kept = origins.get(key)
        return kept if isinstance(kept, Opaque) else getattr(key, "origin", None) or kept

    return [restored(value, origin(key)) for key, value in mapping.items()]


def by_notes(items: list[Any], layout: object, notes: Notes | None) -> list[Any]:
    """What to save for the values of cells or structs, which may have been moved since loading."""
    if notes is None:
        return items
    in_place = notes.entries if layout == notes.layout else {}
    by_identity = {id(value): origin for value, origin in notes.entries.values()}

    def origin(place: int, item: object) -> object:
        was, there = in_place.get(place, (None, None))
        if in_place and (was is item or item is None):
            return there
        return by_identity.get(id(item), there)

    return [restored(item, origin(place, item)) for place, item in enumerate(items)]
