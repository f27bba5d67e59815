"""Forms: tuples in which Python tells `_core` how to build a value.

`saving/forms.rs` reads them. A part that stands for a value may be any object, or another form.
"""

from __future__ import annotations

import datetime
import enum
import os
import re
from collections.abc import Sequence
from typing import Any

import numpy as np

from . import _exact
from ._times import below_nanoseconds, time_zone
from ._types import AnyArray, Member

_BELOW_NANOSECONDS = ("ps", "fs", "as")


class Form(tuple[Any, ...]):
    """A kind, then its parts."""

    __slots__ = ()


def form(kind: str, *parts: object) -> Form:
    return Form((kind, *parts))


def same(value: object) -> Form:
    """Another object stands for the value."""
    return form("same", value)


def flat(array: AnyArray) -> list[Any]:
    """The elements as Python objects, in column-major order."""
    items: list[Any] = np.asarray(array).ravel("F").tolist()
    return items


def letters(texts: AnyArray) -> AnyArray:
    """An array of text as one of letters, along a new last axis and padded with blanks."""
    texts = np.ascontiguousarray(texts, texts.dtype.newbyteorder("="))
    points = texts[..., np.newaxis].view(np.uint32)
    return np.where(points == 0, np.uint32(ord(" ")), points)


def rows(texts: AnyArray) -> Form:
    """A char array with a row for each text."""
    return form("chars", np.moveaxis(letters(np.atleast_1d(np.asarray(texts))), -1, 1))


def records(
    array: AnyArray, class_name: str | None = None, stored: Sequence[str] | None = None
) -> Form:
    """A struct array, or objects of an old-style class. `stored` names the fields in the file."""
    names = array.dtype.names or ()
    # Each field of a masked array has its part of the mask.
    array = array if isinstance(array, np.ma.MaskedArray) else np.asarray(array)
    elements = np.ravel(array.T)
    items: list[object] = [None] * (array.size * len(names))
    for position, name in enumerate(names):
        column = elements[name]
        is_plain = column.dtype == object and column.ndim == 1
        items[position :: len(names)] = column.tolist() if is_plain else list(column)
    return form("struct", array.shape, stored or stored_names(names), items, class_name)


def stored_names(names: Sequence[str]) -> list[str]:
    """`_1_a` beside `a` is a second `a`, as loading names it."""

    def stored(name: str) -> str:
        repeat = name.startswith("_") and re.fullmatch(r"_\d+_(.*)", name)
        return repeat[1] if repeat and repeat[1] in names else name

    return [stored(name) for name in names]


def numbers(array: AnyArray) -> Form:
    """Floats of a width that MATLAB lacks, or complex numbers."""
    if array.dtype.kind != "c":
        return same(_exact.cast(array, np.float32 if array.itemsize < 4 else np.float64))
    if array.itemsize > 16:
        array = _exact.cast(array, np.complex128)
    return form("complex", array.real, array.imag)


def sparse(matrix: Any, keep_dtype: bool = False) -> Form:
    matrix = matrix.tocsc()
    count = matrix.indptr[-1]
    values = matrix.data[:count]
    indices = [part.astype(np.intp) for part in (matrix.indptr, matrix.indices[:count])]
    has_class = values.real.itemsize <= 8 and values.dtype != bool
    stored = values.real.dtype if keep_dtype and has_class else None
    if values.dtype.kind == "c":
        parts = [_exact.cast(part, np.float64) for part in (values.real, values.imag)]
        return form("sparse", matrix.shape, *indices, *parts, stored)
    real = _exact.cast(values, np.float64) if values.dtype.kind == "f" else values
    return form("sparse", matrix.shape, *indices, real, None, stored)


def _counts(array: AnyArray) -> tuple[AnyArray, int]:
    """Times as counts of a unit that loading gives, and the nanoseconds in that."""
    unit, _ = np.datetime_data(array.dtype)
    nanos = {"ms": 10**6, "us": 10**3, "ns": 1}
    if unit not in nanos:
        unit = "ns" if unit in _BELOW_NANOSECONDS else "ms"
    return _exact.cast(array, f"{array.dtype.kind}8[{unit}]").view(np.int64), nanos[unit]


def times(array: AnyArray, zone: datetime.tzinfo | None = None) -> Form:
    """`array` is `datetime64`, in UTC if there is a zone."""
    return form("times", *_counts(array), "" if zone is None else _zone_name(zone))


def zone_as_loaded(name: str) -> str:
    """What saving calls the zone that loading gives for `name`."""
    return _zone_name(time_zone(name) or datetime.UTC)


def _zone_name(zone: datetime.tzinfo) -> str:
    """Its name, or its fixed offset."""
    if name := getattr(zone, "key", None) or getattr(zone, "zone", None):
        return str(name)
    # dateutil keeps only the path of the zone's file, or its name in dateutil's own archive.
    if isinstance(path := getattr(zone, "_filename", None), str):
        for each in (path, os.path.realpath(path)):
            name = re.sub(r".*/zoneinfo[^/]*/(posix/)?", "", each.replace(os.sep, "/"))
            if re.fullmatch(r"[\w+-]+(/[\w+-]+)*", name):
                return name
    ahead = zone.utcoffset(None)
    if ahead is None or ahead % datetime.timedelta(minutes=1):
        raise ValueError(f"MATLAB has no name for the time zone {zone!r}; use one of zoneinfo")
    minutes = ahead // datetime.timedelta(minutes=1)
    hours, rest = divmod(abs(minutes), 60)
    return f"{'-' if minutes < 0 else '+'}{hours:02}:{rest:02}" if minutes else "UTC"


def durations(array: AnyArray) -> Form:
    unit, _ = np.datetime_data(array.dtype)
    if unit in ("Y", "M"):
        raise TypeError(f"a duration in {array.dtype} has no fixed length; use pandas.DateOffset")
    if unit in _BELOW_NANOSECONDS and (array != array.astype("m8[ns]"))[~np.isnat(array)].any():
        millis = np.asarray(array / np.timedelta64(1, "ns") / 1e6)
        loaded = below_nanoseconds(millis)
        if loaded is None or not np.array_equal(loaded, array, equal_nan=True):
            longest = np.nanmax(np.abs(array))
            raise ValueError(
                f"a double cannot hold {longest} to below a nanosecond; round it first"
            )
        return form("milliseconds", millis)
    return form("durations", *_counts(array))


def arrow_vector(values: Any, is_column: bool) -> Form:
    """One array of Arrow, converted as it would be in a table."""
    import pyarrow as pa

    is_stream = hasattr(values, "__arrow_c_stream__")
    table = pa.table({"values": pa.chunked_array(values) if is_stream else pa.array(values)})
    return form("arrow vector", table.__arrow_c_stream__(), is_column)


def enumeration_name(member: object) -> str:
    return type(member).__qualname__ if isinstance(member, Member) else type(member).__name__


def members(shape: Sequence[int], items: Sequence[Any]) -> Form:
    """Members of one `enum.Enum`, among which a text is the name of a member."""
    names = [item.name if isinstance(item, enum.Enum) else item for item in items]
    class_names = {enumeration_name(item) for item in items if type(item) is not str}
    if len(class_names) != 1:
        raise TypeError(f"an array holds members of one enumeration, not of {sorted(class_names)}")
    return form("members", class_names.pop(), shape, names)
