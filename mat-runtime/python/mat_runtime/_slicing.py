"""NumPy's indexing, as reads of evenly spaced positions."""

import math
import operator
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from ._types import AnyArray

Read = Callable[[Sequence[range]], AnyArray]
"""Gives the block at some positions along each axis."""


def take(key: object, shape: Sequence[int], read: Read, most_reads: int) -> Any:
    """`array[key]`. A list of indices is read in up to `most_reads` runs, and otherwise in one."""
    runs: list[list[range]] = []
    rest: list[Any] = []
    for part in _parts(key, shape):
        if isinstance(part, range):
            runs.append([part])
        elif part is None or part is Ellipsis or isinstance(part, np.bool_):
            rest.append(part)
        elif isinstance(part, slice):
            runs.append([range(*part.indices(shape[len(runs)]))])
            rest.append(slice(None))
        else:
            indices = _checked(part, len(runs), shape[len(runs)])
            runs.append(_runs(np.unique(indices), most_reads // math.prod(map(len, runs))))
            rest.append(_among(runs[-1], indices))
    return _gather(runs, (), read)[tuple(rest)]


def _parts(key: object, shape: Sequence[int]) -> list[Any]:
    """The key with masks as integers, and with a `range` for each axis that it leaves out."""
    parts: list[Any] = []
    masks: dict[int, tuple[int, ...]] = {}
    for part in key if isinstance(key, tuple) else (key,):
        if part is None or part is Ellipsis or isinstance(part, slice):
            parts.append(part)
        elif (array := np.asarray(part)).dtype == bool:
            masks[len(parts)] = array.shape
            parts.extend(array.nonzero() if array.ndim else [array[()]])
        elif array.dtype.kind in "iu" or (array.size == 0 and array.ndim):
            parts.append(array if array.size else array.astype(np.intp))
        elif hasattr(part, "__index__") and array.ndim == 0:
            parts.append(np.asarray(max(min(operator.index(part), 2**62), -(2**62))))
        else:
            raise IndexError(f"an index is an integer, a slice, ... or an array, not {part!r}")
    takes_axis = [isinstance(part, slice | np.ndarray) for part in parts]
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


def _checked(indices: AnyArray, axis: int, size: int) -> AnyArray:
    outside = indices[(indices < -size) | (indices >= size)]
    if outside.size:
        raise IndexError(f"index {outside[0]} is out of bounds for axis {axis} with size {size}")
    indices = indices.astype(np.intp)
    return np.where(indices < 0, indices + size, indices)


def _runs(wanted: AnyArray, most: int) -> list[range]:
    """Rising ranges that cover `wanted`, which is sorted."""
    if wanted.size == 0:
        return [range(0)]
    gaps = np.diff(wanted)
    step = max(int(np.gcd.reduce(gaps)), 1)
    breaks = np.flatnonzero(gaps != step) + 1
    groups = np.split(wanted, breaks) if len(breaks) < most else [wanted]
    return [range(int(group[0]), int(group[-1]) + 1, step) for group in groups]


def _among(runs: list[range], indices: AnyArray) -> Any:
    """Where each index is among the positions of `runs`."""
    starts = np.array([run.start for run in runs])
    before = np.cumsum([0, *map(len, runs)])
    run = np.searchsorted(starts, indices, side="right") - 1
    return before[run] + (indices - starts[run]) // runs[0].step


def _gather(runs: list[list[range]], chosen: tuple[range, ...], read: Read) -> AnyArray:
    axis = len(chosen)
    if axis == len(runs):
        return read(chosen)
    blocks = [_gather(runs, (*chosen, run), read) for run in runs[axis]]
    return blocks[0] if len(blocks) == 1 else np.concatenate(blocks, axis)
