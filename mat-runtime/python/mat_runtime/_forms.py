"""Forms: tuples in which Python tells `_core` how to build a value.

`saving/forms.rs` reads them. A part that stands for a value may be any object, or another form.
"""

from __future__ import annotations

import datetime
import re
from collections.abc import Sequence
from typing import Any

import numpy as np

from ._types import AnyArray, Member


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


def records(
    array: AnyArray, class_name: str | None = None, stored: Sequence[str] | None = None
) -> Form:
    """A struct array, or objects of an old-style class. `stored` names the fields in the file."""
    array, names = np.asarray(array), array.dtype.names or ()
    elements = array.ravel("F")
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
        return same(array.astype(np.float32 if array.itemsize < 4 else np.float64))
    if array.itemsize > 16:
        array = array.astype(np.complex128)
    return form("complex", array.real, array.imag)


def require_doubles(present: AnyArray) -> None:
    """Integers beside a missing value become doubles, since only those have NaN."""
    if any(float(number) != number for number in present.tolist()):
        raise ValueError("missing values need doubles, which would round these; fill them first")


def sparse(matrix: Any, keep_dtype: bool = False) -> Form:
    matrix = matrix.tocsc()
    count = matrix.indptr[-1]
    values = matrix.data[:count]
    indices = [part.astype(np.intp) for part in (matrix.indptr, matrix.indices[:count])]
    has_class = values.real.itemsize <= 8 and values.dtype != bool
    stored = values.real.dtype if keep_dtype and has_class else None
    if values.dtype.kind == "c":
        parts = (values.real.astype(np.float64), values.imag.astype(np.float64))
        return form("sparse", matrix.shape, *indices, *parts, stored)
    real = values.astype(np.float64, copy=False) if values.dtype.kind == "f" else values
    return form("sparse", matrix.shape, *indices, real, None, stored)


def times(array: AnyArray, zone: datetime.tzinfo | None = None) -> Form:
    """`array` is `datetime64`, in UTC if there is a zone."""
    unit, _ = np.datetime_data(array.dtype)
    nanos = {"s": 10**9, "ms": 10**6, "us": 10**3, "ns": 1}
    if unit not in nanos:
        unit = "ns" if unit in ("ps", "fs", "as") else "s"
    counts = array.astype(f"M8[{unit}]", copy=False).view(np.int64)
    return form("times", counts, nanos[unit], "" if zone is None else _zone_name(zone))


def _zone_name(zone: datetime.tzinfo) -> str:
    """Its name, or its fixed offset. A zone that has neither is saved as UTC."""
    if name := getattr(zone, "key", None) or getattr(zone, "zone", None):
        return str(name)
    minutes, rest = divmod(zone.utcoffset(None) or datetime.timedelta(), datetime.timedelta(0, 60))
    if minutes == 0 or rest:
        return "UTC"
    return f"{'-' if minutes < 0 else '+'}{abs(minutes) // 60:02}:{abs(minutes) % 60:02}"


def durations(array: AnyArray) -> Form:
    return form("durations", np.asarray(array / np.timedelta64(1, "ms")))


def enumeration_name(member: object) -> str:
    return type(member).__qualname__ if isinstance(member, Member) else type(member).__name__


def members(shape: Sequence[int], items: Sequence[Any]) -> Form:
    """Members of one `enum.Enum`."""
    class_names = {enumeration_name(item) for item in items}
    if len(class_names) != 1:
        raise TypeError(f"an array holds members of one enumeration, not of {sorted(class_names)}")
    return form("members", class_names.pop(), shape, [item.name for item in items])
