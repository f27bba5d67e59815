"""NumPy's indexing, as reads of evenly spaced positions."""

import math
import operator
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from ._types import AnyArray

Read = Callable[[Sequence[range]], AnyArray]
"""Gives the block at some positions along each axis."""


Positions = range | AnyArray
"""Along one axis. Those in an array rise, and are not evenly spaced."""

_WHOLE_NUMBER = int | np.integer
_INDEX = slice | int | np.ndarray

# A block with no more elements is read whole, even if only some of them are wanted.
_SMALL_BLOCK = 1 << 16

# Beyond this many runs of positions, one pass through them all is quicker than a read for each.
_MOST_RUNS = 256


def take(
    key: object, shape: Sequence[int], dtype: np.dtype[Any], read: Read, is_sequential: bool
) -> Any:
    """`array[key]`. If `is_sequential`, reading a row costs as much as reading the columns."""
    wanted: list[Positions] = []
    rest: list[Any] = []
    for part in _parts(key, shape):
        if isinstance(part, range):
            wanted.append(part)
        elif isinstance(part, slice):
            wanted.append(range(*part.indices(shape[len(wanted)])))
            rest.append(slice(None))
        elif isinstance(part, int):
            _check(part, len(wanted), shape[len(wanted)])
            first = part % shape[len(wanted)]
            wanted.append(range(first, first + 1))
            rest.append(0)
        elif isinstance(part, np.ndarray):
            indices = _from_start(part, len(wanted), shape[len(wanted)])
            distinct, places = np.unique(indices, return_inverse=True)
            wanted.append(_simplest(distinct))
            rest.append(places.reshape(part.shape))
        else:
            rest.append(part)
    if len(even := [each for each in wanted if isinstance(each, range)]) == len(wanted):
        return read(even)[tuple(rest)]
    block = np.empty([len(each) for each in wanted], dtype, order="F")
    _fill(block, wanted, read, is_sequential)
    return block[tuple(rest)]


def _parts(key: object, shape: Sequence[int]) -> list[Any]:
    """The key with masks as integers, and with a `range` for each axis that it leaves out."""
    parts: list[Any] = []
    masks: dict[int, tuple[int, ...]] = {}
    for part in key if isinstance(key, tuple) else (key,):
        if part is None or part is Ellipsis or isinstance(part, slice):
            parts.append(part)
        elif isinstance(part, _WHOLE_NUMBER) and not isinstance(part, bool):
            parts.append(int(part))
        elif (array := np.asarray(part)).dtype == bool:
            masks[len(parts)] = array.shape
            parts.extend(array.nonzero() if array.ndim else [array[()]])
        elif array.dtype.kind in "iu" or (array.size == 0 and array.ndim):
            parts.append(array if array.size else array.astype(np.intp))
        elif hasattr(part, "__index__") and array.ndim == 0:
            parts.append(operator.index(part))
        else:
            raise IndexError(f"an index is an integer, a slice, ... or an array, not {part!r}")
    takes_axis = [isinstance(part, _INDEX) for part in parts]
    ellipses = [position for position, part in enumerate(parts) if part is Ellipsis]
    left_out = len(shape) - sum(takes_axis)
    if left_out < 0 or len(ellipses) > 1:
        raise IndexError(f"too many indices for an array of shape {tuple(shape)}")
    gap = ellipses[0] if ellipses else len(parts)
    for position, mask in masks.items():
        axis = sum(takes_axis[:position]) + (left_out if position > gap else 0)
        if mask != tuple(shape[axis : axis + len(mask)]):
            raise IndexError(f"a mask of shape {mask} does not fit axis {axis} of {tuple(shape)}")
    first = sum(takes_axis[:gap])
    return [*parts[:gap], *map(range, shape[first : first + left_out]), *parts[gap:]]


def _check(index: int, axis: int, size: int) -> None:
    if not -size <= index < size:
        raise IndexError(f"index {index} is out of bounds for axis {axis} with size {size}")


def _from_start(indices: AnyArray, axis: int, size: int) -> AnyArray:
    for outside in indices[(indices < -size) | (indices >= size)][:1]:
        _check(int(outside), axis, size)
    indices = indices.astype(np.intp)
    return np.where(indices < 0, indices + size, indices)


def _cover(positions: Positions) -> range:
    """The fewest evenly spaced positions that have them all."""
    if isinstance(positions, range):
        return positions
    step = max(int(np.gcd.reduce(np.diff(positions))), 1)
    return range(int(positions[0]), int(positions[-1]) + 1, step) if len(positions) else range(0)


def _simplest(positions: Positions) -> Positions:
    cover = _cover(positions)
    return cover if len(cover) == len(positions) else positions


def _fill(block: AnyArray, wanted: list[Positions], read: Read, is_sequential: bool) -> None:
    """Reads the wanted positions into `block`. It halves them until little else lies between."""
    covers = [_cover(each) for each in wanted]
    uneven = {axis: each for axis, each in enumerate(wanted) if not isinstance(each, range)}
    if not uneven or math.prod(map(len, covers)) <= _SMALL_BLOCK:
        found = read(covers)
        for axis, positions in uneven.items():
            found = found.take((positions - covers[axis].start) // covers[axis].step, axis)
        block[...] = found
        return
    runs = (
        1 + np.count_nonzero(np.diff(each) > covers[axis].step) for axis, each in uneven.items()
    )
    if is_sequential or math.prod(map(int, runs)) > _MOST_RUNS:
        # Halves of the slowest axis follow each other in the file.
        axis = max(axis for axis, each in enumerate(wanted) if len(each) > 1)
    else:
        axis = max(uneven)
    middle = len(wanted[axis]) // 2
    for half in (slice(middle), slice(middle, None)):
        some = [*wanted[:axis], _simplest(wanted[axis][half]), *wanted[axis + 1 :]]
        _fill(block[(slice(None),) * axis + (half,)], some, read, is_sequential)
