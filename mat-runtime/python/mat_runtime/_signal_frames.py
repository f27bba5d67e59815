"""DataFrames around the library's signal tables. This is imported only when pandas is needed."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from . import _exact
from ._types import AnyArray

if TYPE_CHECKING:
    from ._signals import Signal

# A name, a unit, the values, and the index of their x axis.
Column = tuple[str, str | None, Any, int]


def of_signal(signal: Signal) -> pd.DataFrame:
    name, y = signal.name, _exact.array(signal.y)
    each = y.reshape(len(y), math.prod(y.shape[1:]), order="F").T
    named = {name if len(each) == 1 else f"{name}_{n}": one for n, one in enumerate(each, 1)}
    named |= {f"{name}.{key}": _exact.array(values) for key, values in signal.extras.items()}
    # One that was made in Python has no kind, and is saved as a time series.
    is_timed = (signal.x_label or ("x" if signal.kind else "time")).lower() == "time"
    columns = [(key, signal.unit, values, 0) for key, values in named.items()]
    return side_by_side("time" if is_timed else "x", columns, signal.x, [])


def side_by_side(
    x_name: str, columns: Sequence[Column], x: Any, rows: Sequence[AnyArray]
) -> pd.DataFrame:
    """If there are several axes, `rows` has the position in each of every x, or -1 for a gap."""
    data = {
        name: _with_gaps(np.ravel(values), rows[axis]) if len(rows) > 1 else np.ravel(values)
        for name, _, values, axis in columns
    }
    frame = pd.DataFrame(data, pd.Index(x, name=x_name))
    units = {name: unit for name, unit, *_ in columns if unit}
    frame.attrs = {"units": units} if units else {}
    return frame


def _with_gaps(values: AnyArray, rows: AnyArray) -> Any:
    try:
        if values.dtype.kind in "iu":
            _exact.cast(values, np.float64)
    except ValueError:
        # NaN would make doubles of these integers, and round them.
        return pd.array(values).take(rows, allow_fill=True)
    return pd.api.extensions.take(values, rows, allow_fill=True)


def one_after_another(x_name: str, columns: Sequence[Column], axes: Sequence[Any]) -> pd.DataFrame:
    dtype = np.result_type(bool, *{np.asarray(values).dtype for _, _, values, _ in columns})
    parts = []
    for name, _, values, axis in columns:
        y = np.ravel(values)
        try:
            y = _exact.cast(y, dtype) if dtype.kind in "fc" else y.astype(dtype)
        except ValueError as error:
            raise ValueError(f"{name}: {error}, and one column holds all signals") from None
        parts.append(pd.DataFrame({"signal": name, x_name: axes[axis], "y": y}))
    return pd.concat(parts or [pd.DataFrame(columns=["signal", x_name, "y"])], ignore_index=True)
