"""pandas objects as forms. This is imported only when pandas is needed."""

from __future__ import annotations

import datetime
import enum
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from . import _exact, _forms, _frame_origins, _origins
from ._forms import Form, form, same
from ._frame_origins import Column
from ._holders import AnyArray, Struct


def describe(value: object) -> Form | None:
    """The form of `value`, if it is of pandas."""
    if isinstance(value, pd.DataFrame):
        return _table(value)
    if isinstance(value, pd.Series):
        if _frame_origins.visible(value.attrs) or not _only_counts(value.index):
            return _table(value.to_frame("Var1" if value.name is None else value.name))
        origin = _frame_origins.find(value.attrs)
        return _column(value.array, origin.columns.get(str(value.name)) if origin else None)
    if isinstance(value, pd.Index):
        return _array(value.array)
    if isinstance(value, pd.api.extensions.ExtensionArray):
        return _array(value)
    if isinstance(value, pd.Timestamp):
        return _forms.times(np.asarray(value.asm8), value.tz)
    if isinstance(value, pd.Timedelta) or value is pd.NaT:
        return _array(pd.array([value]))
    if isinstance(value, pd.DateOffset):
        return periods((), [value])
    return same(np.nan) if value is pd.NA else None


def _only_counts(index: pd.Index[Any]) -> bool:
    """Whether it is the default one, which says nothing but the position of each row."""
    counts = index.dtype.kind in "iu" and index.equals(pd.RangeIndex(len(index)))
    return index.names == [None] and (counts or index.empty and index.dtype == object)


def _table(frame: pd.DataFrame) -> Form:
    index, about = frame.index, _frame_origins.visible(frame.attrs)
    origin = _frame_origins.find(frame.attrs)
    loaded = origin.columns if origin else {}
    renamed = origin.former_names(frame, list(map(_name, frame.columns))) if origin else {}
    row_names = row_times = None
    if isinstance(index, pd.DatetimeIndex | pd.TimedeltaIndex):
        # The origin of renamed row times is the one that is no column's.
        own = (loaded[name] for name in loaded if origin and name not in origin.names)
        row_times = _column(index.array, loaded.get(str(index.name)) or next(own, None))
    elif index.inferred_type == "string" and index.is_unique and not index.hasnans:
        row_names = index.tolist() if "" not in index else None
    if row_names is None and row_times is None:
        if not _only_counts(index):
            frame = frame.reset_index()
        label_name = None
    else:
        is_taken = str(index.name) in map(_name, frame.columns)
        label_name = None if index.name is None or is_taken else str(index.name)

    def said(key: str, label: object, former: str) -> str:
        texts = about.get(key)
        return str(texts.get(label, texts.get(former, ""))) if isinstance(texts, dict) else ""

    former_names = [renamed.get(name, name) for name in map(_name, frame.columns)]
    columns = [
        (
            _name(label),
            _column(column.array, loaded.get(former)),
            said("units", label, former),
            said("descriptions", label, former),
        )
        for (label, column), former in zip(frame.items(), former_names, strict=True)
    ]
    description = str(about.get("description", ""))
    placed = {key for key in ("units", "descriptions") if isinstance(about.get(key), dict)}
    added = {key: item for key, item in about.items() if key not in {*placed, "description"}}
    user_data = _user_data(origin.user_data if origin else None, added)
    labels, rest = (row_names, row_times, label_name), (origin and origin.template, former_names)
    return form("table", len(frame), columns, *labels, description, user_data, rest)


def _user_data(loaded: Struct | None, added: dict[Any, Any]) -> Any:
    """What was added to `attrs` joins the fields of the loaded `UserData`, or is put beside it."""
    if loaded is None:
        return added or None
    if not added:
        return same(_origins.values_of(loaded)[0])
    [fields] = loaded.values()
    return (fields if type(fields) is Struct else loaded) | added


def _column(values: Any, origin: Column | None) -> Form:
    if origin is None:
        return _array(values)
    joined = _frame_origins.rejoined(values, origin)
    return form("restored", _array(values) if joined is None else joined, origin.template, False)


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
        raise TypeError(f"MATLAB has no class for {dtype}; take the starts with to_timestamp()")
    if isinstance(dtype, pd.SparseDtype):
        return _array(pd.Series(values.to_dense()).array)
    if isinstance(dtype, pd.StringDtype):
        return form("strings", shape, values.to_numpy(object, na_value=None).tolist())
    if isinstance(dtype, pd.ArrowDtype) and dtype.kind not in "biuf":
        return _forms.arrow_vector(values.__arrow_array__(), is_column=True)
    if dtype.kind in "biuf" and not isinstance(values, pd.arrays.NumpyExtensionArray):
        missing = values.isna()
        present = values[~missing].to_numpy(dtype.numpy_dtype)
        return same(_exact.with_gaps(present, missing).reshape(shape))
    array = values.to_numpy()
    return _object_column(array) if array.dtype == object else same(array.reshape(shape))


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
    are_others = any(issubclass(found, bool | np.timedelta64) for found in types)
    are_numbers = all_are(int, float, np.integer, np.floating) and not are_others
    if all_are(bool, np.bool_) or (are_numbers and not all_are(np.generic)):
        return same(_exact.with_gaps(_exact.of_items(present), missing).reshape(shape))
    if all_are(np.ndarray) and not missing.any() and not any(map(np.ma.isMaskedArray, present)):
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
        is_plain = not offset.normalize and type(offset) is pd.DateOffset
        if not is_plain or given.keys() - set().union(*lengths):
            raise TypeError(f"{offset!r} is not a number of months, days and seconds")
        return tuple(
            offset.n * sum(given.get(unit, 0) * length for unit, length in part.items())
            for part in lengths
        )

    return form("periods", shape, [parts(offset) for offset in offsets])
