"""pandas objects from tables, and as forms. This is imported only when pandas is needed."""

from __future__ import annotations

import datetime
import enum
import numbers
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from . import _forms
from ._forms import Form, form, same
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


def describe(value: object) -> Form | None:
    """The form of `value`, if it is of pandas."""
    if isinstance(value, pd.DataFrame):
        return _table(value)
    if isinstance(value, pd.Series | pd.Index):
        return _array(value.array)
    if isinstance(value, pd.api.extensions.ExtensionArray):
        return _array(value)
    if isinstance(value, pd.Timestamp | pd.Timedelta) or value is pd.NaT:
        return _array(pd.array([value]))
    if isinstance(value, pd.DateOffset):
        return periods((), [value])
    return same(np.nan) if value is pd.NA else None


def _table(frame: pd.DataFrame) -> Form:
    index, about = frame.index, frame.attrs
    row_names = row_times = None
    if isinstance(index, pd.DatetimeIndex | pd.TimedeltaIndex):
        row_times = _array(index.array)
    elif index.inferred_type == "string" and index.is_unique and not index.hasnans:
        row_names = index.tolist() if "" not in index else None
    if row_names is None and row_times is None:
        # An index of integers that has no name is only the position of each row.
        if index.name is not None or (index.dtype.kind not in "iu" and len(index)):
            frame = frame.reset_index()
        label_name = None
    else:
        is_taken = str(index.name) in map(_name, frame.columns)
        label_name = None if index.name is None or is_taken else str(index.name)

    def said(key: str, label: object) -> str:
        texts = about.get(key)
        return str(texts.get(label, "")) if isinstance(texts, dict) else ""

    columns = [
        (_name(label), _array(column.array), said("units", label), said("descriptions", label))
        for label, column in frame.items()
    ]
    description = str(about.get("description", ""))
    return form("table", columns, row_names, row_times, label_name, description)


def _name(label: object) -> str:
    parts = label if isinstance(label, tuple) else (label,)
    return "_".join(text for part in parts if (text := str(part)))


def _array(values: Any) -> Form:
    """An array of pandas. One that has a single axis is a column."""
    shape = (len(values), 1) if values.ndim == 1 else values.shape
    dtype = values.dtype
    if isinstance(dtype, pd.CategoricalDtype):
        codes, names = values.codes.astype(np.int64), [str(name) for name in values.categories]
        return form("categories", codes.reshape(shape), names, bool(values.ordered))
    if isinstance(dtype, pd.DatetimeTZDtype):
        return _forms.times(values.tz_convert(None).to_numpy().reshape(shape), dtype.tz)
    if isinstance(dtype, pd.PeriodDtype):
        return _array(values.to_timestamp())
    if isinstance(dtype, pd.SparseDtype):
        return same(values.to_dense().reshape(shape))
    if isinstance(dtype, pd.StringDtype):
        return form("strings", shape, values.to_numpy(object, na_value=None).tolist())
    if isinstance(dtype, pd.ArrowDtype) and dtype.kind not in "biuf":
        return _array(values.__arrow_array__().to_pandas().array)
    if dtype.kind in "biuf" and not isinstance(values, pd.arrays.NumpyExtensionArray):
        return same(_filled(values).reshape(shape))
    array = values.to_numpy()
    return _object_column(array) if array.dtype == object else same(array.reshape(shape))


def _filled(values: Any) -> AnyArray:
    """Numbers or truth values that may be NA. With any, they become floats."""
    dtype, missing = values.dtype.numpy_dtype, values.isna()
    if dtype.kind == "f" or not missing.any():
        return np.asarray(values.to_numpy(dtype, na_value=np.nan if missing.any() else 0))
    if any(float(number) != number for number in values[~missing].to_numpy(dtype).tolist()):
        raise ValueError("missing values need doubles, which would round these; fill them first")
    return np.asarray(values.to_numpy(np.float64, na_value=np.nan))


def _object_column(array: AnyArray) -> Form:
    """The class that suits all the objects, or else cells."""
    shape, missing = (len(array), 1), pd.isna(array)
    items = np.where(missing, np.array(None), array).tolist()
    present = array[~missing].tolist()
    types = set(map(type, present))

    def all_are(*classes: type) -> bool:
        return bool(types) and all(issubclass(found, classes) for found in types)

    if all_are(enum.Enum) and not missing.any():
        return _forms.members(shape, items)
    if all_are(str):
        return form("strings", shape, items)
    if all_are(pd.DateOffset):
        return periods(shape, items)
    if all_are(datetime.date):
        return _array(pd.to_datetime(items).array)
    if all_are(datetime.timedelta):
        return _array(pd.to_timedelta(items).array)
    if all_are(bool, np.bool_) or (all_are(numbers.Real) and not all_are(np.generic)):
        inferred = pd.array(items)
        if inferred.dtype.kind in "biuf":
            return _array(inferred)
    if all_are(np.ndarray) and not missing.any():
        layouts = {(row.shape, row.dtype) for row in present}
        if len(layouts) == 1 and present[0].ndim == 1 and present[0].dtype.kind != "U":
            return same(np.stack(present))
    return form("cell", shape, array.tolist())


def periods(shape: Sequence[int], offsets: Sequence[Any]) -> Form:
    """`pandas.DateOffset`s of months, days and a time, with `None` for a missing one."""
    lengths = (
        {"years": 12, "months": 1},
        {"weeks": 7, "days": 1},
        {"hours": 3.6e6, "minutes": 6e4, "seconds": 1e3}
        | {"milliseconds": 1, "microseconds": 1e-3, "nanoseconds": 1e-6},
    )

    def parts(offset: Any) -> tuple[float, ...]:
        if offset is None:
            return (np.nan,) * 3
        given = offset.kwds or {"days": 1}
        if type(offset) is not pd.DateOffset or given.keys() - set().union(*lengths):
            raise TypeError(f"{offset!r} is not a number of months, days and seconds")
        return tuple(
            offset.n * sum(given.get(unit, 0) * length for unit, length in part.items())
            for part in lengths
        )

    return form("periods", shape, [parts(offset) for offset in offsets])
