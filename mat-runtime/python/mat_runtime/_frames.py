"""DataFrames from tables. This is imported only when pandas is needed."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from ._types import AnyArray

_TEXT: Any = pd.api.types.pandas_dtype("string" if pd.__version__.startswith("2.") else "str")
TEXT_IS_ARROW = _TEXT.storage == "pyarrow"

# A file can claim any number of rows for a column that has no data.
_MOST_EMPTY_ROWS = 1 << 22


def to_frame(
    height: int,
    columns: list[tuple[str, Any, str | None, str | None]],
    labels: tuple[str, Any],
    description: str | None,
) -> pd.DataFrame:
    """`columns` have a name, values, a unit and a description. `labels` name the rows."""
    index: pd.Index[Any] = pd.RangeIndex(height)
    if labels[1] is not None:
        texts = isinstance(labels[1], np.ndarray) and labels[1].dtype.kind == "T"
        values = labels[1].astype(object) if texts else labels[1]
        index = pd.Index(_column(values, height), name=labels[0])
    data = {name: _series(_column(values, height), index) for name, values, *_ in columns}
    frame = pd.DataFrame(data, index=index, copy=False)
    about = {
        "units": {name: unit for name, _, unit, _ in columns if unit},
        "descriptions": {name: text for name, _, _, text in columns if text},
        "description": description,
    }
    frame.attrs = {key: value for key, value in about.items() if value}
    return frame


def arrow_texts(utf8: AnyArray, bounds: AnyArray, present: AnyArray) -> Any:
    """A column of the texts that lie in `utf8` between each two `bounds`."""
    import pyarrow as pa

    buffers = map(pa.py_buffer, (bounds, utf8, np.packbits(present, bitorder="little")))
    return _TEXT.__from_arrow__(pa.LargeStringArray.from_buffers(len(present), *buffers))


def _series(values: Any, index: pd.Index[Any]) -> pd.Series[Any]:
    # Naming the dtype keeps pandas from turning members of an enumeration into plain text.
    series: pd.Series[Any] = pd.Series(values, index, values.dtype, copy=False)
    return series


def _column(values: Any, height: int) -> Any:
    """One element for each row. That of a matrix is an array, and that of a struct a dict."""
    if isinstance(values, pd.DataFrame):
        labelled = values if values.index.name is None else values.reset_index()
        return _objects(labelled.to_dict("records") or [{} for _ in range(_checked(height))])
    if hasattr(values, "toarray"):
        values = values.toarray()
    if not isinstance(values, np.ndarray | pd.api.extensions.ExtensionArray):
        return _objects([values] * _checked(height))
    matrix: Any = np.asarray(values) if isinstance(values, np.ndarray) else values
    if matrix.size != height:
        rows = matrix if len(matrix) == height else matrix.reshape(height, -1)
        return _objects([rows[row] for row in range(height if matrix.size else _checked(height))])
    vector = matrix if matrix.ndim == 1 else matrix.reshape(height)
    if not isinstance(vector, np.ndarray):
        return vector
    if vector.dtype.names is not None:
        rows = vector.tolist() if vector.dtype.names else [()] * _checked(height)
        return _objects([dict(zip(vector.dtype.names, row, strict=True)) for row in rows])
    if vector.dtype.kind == "U" or (vector.dtype == object and _are_texts(vector)):
        return pd.array(vector.astype(object, copy=False), dtype=_TEXT)
    return vector


def _are_texts(vector: AnyArray) -> bool:
    return set(map(type, vector.tolist())) <= {str, type(None)}


def _checked(height: int) -> int:
    if height > _MOST_EMPTY_ROWS:
        raise ValueError(f"a column of {height} rows holds no data")
    return height


def _objects(items: Sequence[object]) -> AnyArray:
    return np.fromiter(items, object, len(items))
