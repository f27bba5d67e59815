"""Arrays that are saved a block at a time."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _exact
from ._errors import located
from ._types import AnyArray


@dataclass(frozen=True)
class Blocks:
    """A variable whose length is not known in advance, for `save` or `append` in format `"7.3"`.

    The blocks are joined along their last axis as they come, so memory does not grow with the
    array. All need the dtype of the first, which is real or `bool`, and its other axes. Numbers,
    and blocks with one axis, make a row. With no blocks the row is empty.
    """

    blocks: Iterable[ArrayLike]


def start(
    value: Blocks, name: str, is_global: bool
) -> tuple[np.dtype[Any], tuple[int, ...], Iterator[AnyArray]]:
    """The dtype and the leading dimensions, which the first block tells, and the elements."""
    if is_global:
        raise TypeError(f"{name}: a global variable cannot be saved from blocks")
    arrays = (_as_array(block, name) for block in value.blocks)
    first = next(arrays, np.empty((1, 0)))
    dtype, leading = first.dtype, first.shape[:-1]

    def elements(array: AnyArray | None) -> Iterator[AnyArray]:
        number = 1
        while array is not None:
            if (array.dtype, array.shape[:-1]) != (dtype, leading):
                raise ValueError(
                    f"{name}: block {number} is {array.dtype} of shape {array.shape}, "
                    f"but the first is {dtype} with the leading axes {leading}"
                )
            yield from split(array)
            array, number = next(arrays, None), number + 1

    return dtype, leading, elements(first)


def _as_array(block: ArrayLike, name: str) -> AnyArray:
    if isinstance(block, np.ma.MaskedArray):
        raise TypeError(f"{name}: a block cannot have a mask; use its `filled`")
    index: Any = getattr(block, "index", None)
    has_labels = hasattr(index, "equals") and not np.array_equal(
        index, np.arange(np.shape(block)[0])
    )
    if has_labels or len(getattr(block, "coords", ())):
        raise TypeError(f"{name}: a block cannot have an index or coordinates; use its `values`")
    try:
        return np.atleast_2d(_exact.array(block))
    except (ValueError, TypeError, OverflowError) as error:
        raise located(error, name) from None


def split(array: AnyArray) -> Iterator[AnyArray]:
    """Views of a few megabytes each, which together are `array` in column-major order."""
    step = (4 << 20) // (math.prod(array.shape[:-1]) * array.itemsize)
    for first in range(0, array.shape[-1], step or 1):
        if step:
            yield array[..., first : first + step]
        else:
            yield from split(array[..., first])
