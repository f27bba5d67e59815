"""DataFrames from tables. This is imported only when pandas is needed."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from . import _frame_origins
from ._core import Opaque
from ._frame_origins import Column
from ._holders import AnyArray, Struct, Text
from ._types import ObjectArray

_TEXT: Any = pd.api.types.pandas_dtype("string" if pd.__version__.startswith("2.") else "str")
TEXT_IS_ARROW = _TEXT.storage == "pyarrow"

# A file can claim any number of rows for a column that has no data.
_MOST_EMPTY_ROWS = 1 << 22


def to_frame(
    height: int,
    columns: list[tuple[str, tuple[Any, str, Opaque | None], str | None, str | None]],
    labels: tuple[str, Any, Opaque | None],
    description: str | None,
    rest: tuple[Opaque | None, Struct],
) -> pd.DataFrame:
    """`columns` have a name, values with their class and template, a unit and a description.

    `labels` name the rows. `rest` is the table's template, and a dict with any `UserData`.
    """
    index: pd.Index[Any] = pd.RangeIndex(height)
    label_name, row_labels, label_template = labels
    if row_labels is not None:
        texts = isinstance(row_labels, np.ndarray) and row_labels.dtype.kind == "T"
        values = row_labels.astype(object) if texts else row_labels
        index = pd.Index(_column(values, height), name=label_name)
    origins = {} if label_template is None else {label_name: Column(label_template)}
    data = {}
    for name, (values, class_name, template), *_ in columns:
        if class_name == "char" and isinstance(values, str) and template is not None:
            values = np.full((_checked(height), *template.shape[2:]), "")
        data[name] = _series(_column(values, height), index)
        is_text = data[name].dtype == _TEXT
        if origin := Column.of(values, class_name, template, is_text):
            origins[name] = origin
    frame = pd.DataFrame(data, index=index, copy=False)
    about = {
        "units": {name: unit for name, _, unit, _ in columns if unit},
        "descriptions": {name: text for name, _, _, text in columns if text},
        "description": description,
    }
    about = {key: value for key, value in about.items() if value}
    _frame_origins.attach(frame, about, rest[0], rest[1] or None, origins)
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
        names, columns = list(labelled), [column.tolist() for _, column in labelled.items()]
        cells = zip(*columns, strict=True) if columns else [()] * _checked(height)
        return _objects([dict(zip(names, row, strict=True)) for row in cells])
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
        return _objects([Struct(zip(vector.dtype.names, row, strict=True)) for row in rows])
    # Among cells or objects, `None` is no missing text.
    is_plain = not isinstance(values, ObjectArray) and getattr(values, "_notes", None) is None
    if vector.dtype.kind == "U" or (vector.dtype == object and is_plain and _are_texts(vector)):
        return pd.array(vector.astype(object, copy=False), dtype=_TEXT)
    return vector


def _are_texts(vector: AnyArray) -> bool:
    return set(map(type, vector.tolist())) <= {str, Text, type(None)}


def _checked(height: int) -> int:
    if height > _MOST_EMPTY_ROWS:
        raise ValueError(f"a column of {height} rows holds no data")
    return height


def _objects(items: Sequence[object]) -> AnyArray:
    return np.fromiter(items, object, len(items))
