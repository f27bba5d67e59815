"""Changes of dtype that keep every value, or else name one that they would change.

NumPy rounds, wraps around and drops masks without a word, so whatever is saved passes through here.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from numpy.typing import DTypeLike

from ._types import AnyArray

# Every integer below this is a double.
_FIRST_GAP = 2**53


def array(value: Any) -> AnyArray:
    """`np.asarray`, with NaN or NaT for what is masked."""
    if isinstance(value, list | tuple | range):
        # An item may have a mask or missing values of its own.
        return of_items([item if np.isscalar(item) else array(item) for item in value])
    # Dask's own conversion drops masks.
    given = np.asanyarray(value.compute() if hasattr(value, "__dask_graph__") else value)
    if isinstance(given, np.ma.MaskedArray):
        return _filled(given)
    if not _holds_floats(value) and _has_long_numbers(given):
        raise ValueError(
            f"this {type(value).__qualname__} gives NumPy doubles, which would round "
            f"{given[_are_long(given)][0]:.0f}; fill its missing values, or convert it first"
        )
    return np.asarray(given)


def of_items(items: Sequence[Any]) -> AnyArray:
    """One array of numbers or of NumPy's times, which may be in nested lists."""
    joined = np.array(items)
    if joined.dtype.kind in "mM":
        for item, time in zip(_leaves(items), joined.flat, strict=True):
            if not isinstance(item, np.timedelta64 | np.datetime64):
                raise TypeError(f"{item!r} is not a time, as the other items are")
            _require_equal(np.asarray(item), np.asarray(time).astype(item.dtype), joined.dtype)
    elif joined.dtype == object or _has_long_numbers(joined):
        integers = [int(item) for item in _leaves(items) if isinstance(item, int | np.integer)]
        for number in integers:
            require_64_bits(number)
        if len(integers) == joined.size and min(integers) >= 0:
            return np.array(integers, np.uint64).reshape(joined.shape)
        _require_doubles(integers)
    return joined


def require_64_bits(number: int) -> None:
    if not -(2**63) <= number < 2**64:
        shown = number if number.bit_length() < 1000 else f"of {number.bit_length()} bits"
        raise OverflowError(f"the integer {shown} does not fit in 64 bits")


def cast(values: AnyArray, dtype: DTypeLike) -> AnyArray:
    """Numbers as floats or complex numbers, or times in another unit."""
    with np.errstate(over="ignore"):
        converted = values.astype(dtype, copy=False)
    if values.dtype.kind in "iu":
        _require_doubles(values[_are_long(converted)].tolist())
    elif converted is not values:
        _require_equal(values, converted.astype(values.dtype), converted.dtype)
    return converted


def with_gaps(present: AnyArray, missing: AnyArray) -> AnyArray:
    """`present` spread over where nothing is `missing`, with NaN or NaT elsewhere."""
    if not missing.any():
        return present.reshape(missing.shape)
    if present.dtype.kind in "biu":
        try:
            present = cast(present, np.float64)
        except ValueError as error:
            raise ValueError(f"{error}, and missing values need doubles; fill them first") from None
    if present.dtype.kind not in "fcMm":
        raise TypeError(f"MATLAB has no missing value for the dtype {present.dtype}; fill it first")
    spread = np.full(missing.shape, "NaT" if present.dtype.kind in "Mm" else np.nan, present.dtype)
    spread[~missing] = present
    return spread


def _filled(masked: Any) -> AnyArray:
    if masked.dtype.names is not None:
        raise TypeError("records cannot have a mask here; fill it first")
    if not np.ma.is_masked(masked):
        return np.asarray(masked)
    missing = np.ma.getmaskarray(masked)
    return with_gaps(np.asarray(masked)[~missing], missing)


def _leaves(items: Iterable[Any]) -> Iterable[Any]:
    for item in items:
        if isinstance(item, list | tuple) or np.ndim(item):
            yield from _leaves(item)
        else:
            yield item


def _are_long(numbers: AnyArray) -> AnyArray:
    return np.asarray(np.isfinite(numbers) & (np.abs(numbers.real) >= _FIRST_GAP))


def _has_long_numbers(numbers: AnyArray) -> bool:
    return numbers.dtype.kind in "fc" and bool(_are_long(numbers).any())


def _holds_floats(value: Any) -> bool:
    """Whether an array or a frame of any library says that it holds no integers."""
    types = getattr(value, "dtypes", None)
    if types is None or not isinstance(types, Iterable) or isinstance(types, str):
        types = [getattr(value, "dtype", getattr(value, "type", float))]
    return not any("int" in str(each).lower() for each in types)


def _require_doubles(integers: Iterable[int]) -> None:
    for number in integers:
        if float(number) != number:
            raise ValueError(f"a double would round {number}")


def _require_equal(given: AnyArray, back: AnyArray, dtype: object) -> None:
    # NaN and NaT differ from themselves.
    changed = (given != back) & (given == given)
    if changed.any():
        raise ValueError(f"{given[changed][0]} would change as {dtype}; round it first")
