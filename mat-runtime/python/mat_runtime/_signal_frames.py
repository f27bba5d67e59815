"""DataFrames from signals. This is imported only when pandas is needed."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from . import _exact
from ._errors import warn
from ._types import AnyArray

if TYPE_CHECKING:
    from ._signals import Signal


def to_frame(signals: Sequence[Signal], long: bool) -> pd.DataFrame:
    if not long and not _can_merge(signals):
        warn("the x axes cannot be merged, so the signals follow one another, as with long=True")
        long = True
    return _long(signals) if long else side_by_side(signals)


def side_by_side(signals: Sequence[Signal]) -> pd.DataFrame:
    if _share_x(signals):
        index = pd.Index(signals[0].x if signals else [])
        frame = _frame([channel for signal in signals for channel in _channels(signal)], index)
    else:
        each = [
            _frame([(name, _gapless(y)) for name, y in _channels(one)], _occurrences(one.x))
            for one in signals
        ]
        frame = pd.concat(each, axis=1, sort=True).sort_index().droplevel(1)
    frame.index.name = _x_name(signals)
    units = {name: one.unit for one in signals if one.unit for name, _ in _channels(one)}
    frame.attrs = {"units": units} if units else {}
    return frame


def _frame(channels: list[tuple[str, Any]], index: pd.Index[Any]) -> pd.DataFrame:
    # By position, since a made-up name such as `a_1` may be another signal's too.
    frame = pd.DataFrame(dict(enumerate(values for _, values in channels)), index)
    return frame.set_axis([name for name, _ in channels], axis=1)


def _gapless(values: AnyArray) -> Any:
    """Integers that a double would round, in a dtype that has gaps without becoming one."""
    try:
        if values.dtype.kind in "iu":
            _exact.cast(values, np.float64)
    except ValueError:
        return pd.array(values)
    return values


def _occurrences(x: Any) -> pd.MultiIndex:
    """Each x with how often it came before, since an event repeats its time."""
    index = pd.Index(x)
    return pd.MultiIndex.from_arrays([index, np.arange(len(index)) - index.searchsorted(index)])


def _long(signals: Sequence[Signal]) -> pd.DataFrame:
    x_name = _x_name(signals)
    channels = [(name, one.x, values) for one in signals for name, values in _channels(one)]
    dtype = np.result_type(bool, *{values.dtype for *_, values in channels})
    parts = []
    for name, x, values in channels:
        try:
            y = _exact.cast(values, dtype) if dtype.kind in "fc" else values.astype(dtype)
        except ValueError as error:
            raise ValueError(f"{name}: {error}, and one column holds all signals") from None
        parts.append(pd.DataFrame({"signal": name, x_name: x, "y": y}))
    return pd.concat(parts or [pd.DataFrame(columns=["signal", x_name, "y"])], ignore_index=True)


def _channels(signal: Signal) -> Iterator[tuple[str, Any]]:
    y = _exact.array(signal.y)
    columns = y.reshape(len(y), math.prod(y.shape[1:]), order="F").T
    for number, column in enumerate(columns, 1):
        yield signal.name if len(columns) == 1 else f"{signal.name}_{number}", column
    for name, values in signal.extras.items():
        yield f"{signal.name}.{name}", _exact.array(values)


def _x_name(signals: Sequence[Signal]) -> str:
    return "time" if all((one.x_label or "time").lower() == "time" for one in signals) else "x"


def _share_x(signals: Sequence[Signal]) -> bool:
    return all(pd.Index(one.x).equals(pd.Index(signals[0].x)) for one in signals[1:])


def _can_merge(signals: Sequence[Signal]) -> bool:
    """Whether equal x mean the same in all, and the axes are one or all rise."""
    axes = [pd.Index(one.x) for one in signals]
    counted = [one for one, x in zip(signals, axes, strict=True) if x.dtype.kind != "M"]
    units, starts = {one.x_unit for one in counted} - {None}, {one.start_date for one in counted}
    kinds = {(x.dtype.kind, getattr(x, "tz", None) is None) for x in axes}
    if max(len(units), len(starts), len(kinds)) > 1:
        return False
    return _share_x(signals) or all(x.is_monotonic_increasing for x in axes)
