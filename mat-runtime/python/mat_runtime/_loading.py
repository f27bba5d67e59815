"""The steps of loading that `_core` leaves to Python. It calls these by name."""

from __future__ import annotations

import datetime
import functools
import math
from collections import Counter
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from . import _members, _times
from . import _scipy_like as scipy_like
from ._errors import warn
from ._holders import BareInteger, Cells, Name, Record, String, Struct, Symbol
from ._origins import attach, noted
from ._types import (
    SAVED_FORM,
    AnyArray,
    CharArray,
    Dataset,
    Dictionary,
    Function,
    Map,
    Object,
    ObjectArray,
    enumeration,
)

__all__ = [
    "BareInteger",
    "Cells",
    "Dictionary",
    "Function",
    "Map",
    "String",
    "Struct",
    "Style",
    "Symbol",
    "attach",
    "noted",
    "scipy_like",
]

below_nanoseconds = _times.below_nanoseconds
named = Name.of


class Style(NamedTuple):
    """Which Python types values get."""

    exact: bool = False
    squeeze: bool = False
    scipy: scipy_like.Keywords | None = None
    """Set to give values as `scipy.io.loadmat` does."""

    @staticmethod
    @functools.cache
    def checked(exact: bool, squeeze: bool) -> Style:
        if exact and squeeze:
            raise ValueError("exact=True keeps every shape, so it cannot go with squeeze=True")
        return Style(exact, squeeze)


def distinct(stored: Sequence[str]) -> list[str]:
    """The names of fields of which some repeat. The second `a` is `_1_a`."""
    seen: Counter[str] = Counter()
    names = []
    for name in stored:
        names.append(f"_{seen[name]}_{name}" if seen[name] else name)
        seen[name] += 1
    return names if len(set(names)) == len(names) else distinct(names)


def struct_dtype(names: list[str], of_records: bool) -> np.dtype[Any]:
    dtype = np.dtype({"names": names, "formats": [object] * len(names)})
    return np.dtype((Record, dtype)) if of_records else dtype


def complex_integers(records: AnyArray) -> AnyArray:
    """Complex numbers, unless the parts have more digits than a double."""
    if records.dtype["real"].itemsize == 8:
        return records
    return scipy_like.joined(records["real"], records["imag"], np.complex128)


def char_array(letters: AnyArray) -> CharArray:
    return letters.view(CharArray)


def texts(items: AnyArray) -> AnyArray:
    has_missing = np.equal(items, np.array(None)).any()
    strings = np.dtypes.StringDType(na_object=None) if has_missing else np.dtypes.StringDType()
    return items.astype(strings)


def categories(codes: AnyArray, names: list[str], ordered: bool) -> Any:
    import pandas as pd

    flat: Any = pd.Categorical.from_codes(codes.ravel("F"), pd.Index(names), ordered)
    return flat.reshape(codes.shape, order="F")


def zoned(times: AnyArray, zone: str) -> Any:
    import pandas as pd

    if (known := _times.time_zone(zone)) is None:
        warn(f"the time zone {zone!r} is not known on this system, so the times are given in UTC")
    flat: Any = pd.DatetimeIndex(times.ravel("F"), tz="UTC").tz_convert(known or datetime.UTC).array
    return flat.reshape(times.shape, order="F")


def periods(parts: list[tuple[float, float, float]], dims: Sequence[int]) -> ObjectArray:
    import pandas as pd

    def offset(months: float, days: float, millis: float) -> pd.DateOffset | None:
        if math.isnan(months + days + millis):
            return None
        seconds, micros = divmod(round(millis * 1000), 10**6)
        given = dict(months=int(months), days=int(days), seconds=seconds, microseconds=micros)
        # In a long time, digits below a microsecond are only the rounding error of the double.
        if abs(rest := (millis * 1000 - round(millis * 1000)) * 1000) > abs(millis) * 1e-9:
            given["nanoseconds"] = round(rest)
        used: dict[str, Any] = {unit: count for unit, count in given.items() if count}
        return pd.DateOffset(**(used or {"days": 0}))

    items = np.fromiter((offset(*each) for each in parts), object, len(parts))
    return object_array(items.reshape(dims, order="F"), None)


def members(codes: AnyArray, names: list[str], class_name: str) -> ObjectArray:
    known = enumeration(class_name, tuple(sorted(names)))
    distinct = np.fromiter((known[name] for name in names), object, len(names))
    return object_array(distinct[codes], class_name)


def simplified(array: Any, squeeze: bool) -> Any:
    """An array of one element as that element. pandas is for vectors, so those get one axis."""
    if isinstance(array, np.ndarray):
        return array.flat[0] if array.size == 1 else array.squeeze() if squeeze else array
    import pandas as pd

    if array.size not in array.shape:
        return array.reshape([size for size in array.shape if size != 1]) if squeeze else array
    vector = array.reshape(-1)
    if isinstance(vector, pd.Categorical):
        return vector
    return vector[0] if len(vector) == 1 else pd.DatetimeIndex(vector)


def sparse(
    dims: Sequence[int],
    column_starts: AnyArray,
    row_indices: AnyArray,
    real: AnyArray,
    imag: AnyArray | None,
    stored: np.dtype[Any],
) -> Any:
    from scipy.sparse import csc_array

    if imag is None:
        values = real.astype(stored, copy=False)
    else:
        values = scipy_like.joined(real, imag, np.complex64 if stored == "f4" else np.complex128)
    return csc_array((values, row_indices, column_starts), shape=(dims[0], dims[1]))


def object_array(elements: AnyArray, class_name: str | None) -> ObjectArray:
    array = elements.view(ObjectArray)
    array.class_name = class_name
    return array


def old_style_object(class_name: str, properties: Struct) -> Object:
    created = Object(class_name)
    created.__dict__ = properties
    created._storage = "struct"
    return created


def fill(
    empty: Object,
    properties: Struct,
    is_saved_form: bool,
    dynamic: list[tuple[Object, tuple[str, object] | None]],
) -> None:
    """Gives an object its properties. `dynamic` has descriptions, with any name and value."""
    if is_saved_form and len(properties) == 1 and type(properties[SAVED_FORM]) is Struct:
        empty._storage, properties = "saved fields", properties[SAVED_FORM]
    elif is_saved_form:
        empty._storage = "saved value"
    for description, added in dynamic:
        if added is None or added[0] in properties:
            empty._dynamic.append((description, None))
        else:
            empty._dynamic.append((description, added[0]))
            properties[added[0]] = added[1]
    empty.__dict__ = properties


def add_members(filled: Object, shown: list[tuple[str, Any]], elements: list[Any]) -> None:
    filled._members = dict(shown)
    filled._paths = _members.locate(filled)
    if isinstance(filled, Dataset):
        filled._elements = elements
