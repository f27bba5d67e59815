"""The origin of a DataFrame, and the columns of a table put together again from its rows.

The origin rides on the keys of `attrs`. So pandas passes it on, but neither compares it nor writes
it to Parquet. This is imported only when pandas is needed.
"""

from __future__ import annotations

import enum
import zlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from . import _forms, _origins
from ._core import Opaque
from ._forms import form
from ._holders import AnyArray, Loaded, Name, Notes, Struct, Text, fitted, numbers_of
from ._types import Dictionary, Map, Object, ObjectArray

KEY = "matlab"
"""The key of `attrs` that is there only for the origin."""
REMARK = "what else MATLAB knows of the table, such as formats and UserData"

_SAMPLED_ROWS = 24


class Column(NamedTuple):
    """The origin of one column."""

    template: Opaque | None
    like: Any = None
    """Its array without rows, if pandas holds that in another way. Or the type of its one value."""
    notes: Notes | None = None
    is_text: bool = False
    """Whether the DataFrame has its texts alone."""

    @staticmethod
    def of(values: Any, class_name: str, template: Opaque | None, is_text: bool) -> Column | None:
        like: Any = None
        notes = values._notes if isinstance(values, Loaded) else None
        if isinstance(values, pd.DataFrame):
            like = values.iloc[:0].copy()
        elif hasattr(values, "toarray"):
            like = values[:0]
        elif isinstance(values, dict) and not isinstance(values, Map | Dictionary):
            like = np.empty((0, 1), [(name, object) for name in values])
        elif not isinstance(values, np.ndarray | pd.api.extensions.ExtensionArray):
            like = type(values)
        elif class_name == "string":
            strings = np.dtypes.StringDType(na_object=None)
            like = (
                None
                if values.shape[1:] in ((), (1,))
                else np.empty((0, *values.shape[1:]), strings)
            )
        elif values.shape[1:] != (1,) or values.dtype == object or values.dtype.kind in "UV":
            like = _without_rows(values)
        if is_text and class_name == "cell":
            odd = {
                row: (text, text._origin)
                for row, text in enumerate(values.ravel().tolist())
                if type(text) is Text
            }
            notes = Notes((values.shape, None), dict(odd)) if odd else None
        return None if template is None and like is None else Column(template, like, notes, is_text)


def _without_rows(values: Any) -> Any:
    like = values[:0].copy()
    if isinstance(like, Loaded):
        like._notes = None
    return like


@dataclass(eq=False)
class Origin:
    """It never changes, so the copies of a DataFrame share it."""

    template: Opaque | None
    user_data: Struct | None
    """One entry, so that its key can have an origin."""
    columns: dict[str, Column]
    """Also the row times."""
    names: list[str]
    rows: pd.Index[Any]
    """The labels of a few rows."""
    samples: dict[str, list[int]]
    """The hashes of those rows' values, by which a renamed column is recognised."""

    def __deepcopy__(self, memo: object) -> Origin:
        return self

    def former_names(self, frame: pd.DataFrame, names: Sequence[str]) -> dict[str, str]:
        """The name that each renamed column was loaded with."""
        known, present = set(self.names), set(names)
        gone = [name for name in self.samples if name not in present]
        if not gone or present <= known:
            return {}
        rows = np.full(len(self.rows), -1)
        if frame.index.is_unique and frame.index.dtype == self.rows.dtype:
            rows = frame.index.get_indexer(self.rows)
        elif len(frame) >= len(self.rows):
            rows = _sampled(len(frame))[: len(self.rows)]
        former = {}
        for position, name in enumerate(names):
            if name in known:
                continue
            hashes = _hashes(frame.iloc[:, position].array, rows[rows >= 0])
            scores = {}
            for old in gone:
                sampled = np.array(self.samples[old])[rows >= 0]
                equal = sampled[sampled == hashes]
                is_in_place = self.names[position : position + 1] == [old]
                # One value, such as 0, is equal in many columns.
                is_telling = len(set(equal)) > 1 or (is_in_place and len(equal) == len(hashes))
                if is_telling and (2 * len(equal) > len(hashes) or not len(self.rows)):
                    scores[old] = (len(equal), is_in_place)
            if scores:
                former[name] = max(scores, key=scores.__getitem__)
                gone.remove(former[name])
        return former


def _sampled(height: int) -> AnyArray:
    return np.linspace(0, height - 1, min(height, _SAMPLED_ROWS)).astype(np.intp)


def _hashes(values: Any, rows: AnyArray) -> list[int]:
    def as_bytes(item: object) -> bytes:
        if isinstance(item, np.ndarray) and not item.dtype.hasobject:
            return np.asarray(item.flat[:_SAMPLED_ROWS]).tobytes()
        # What is nested may be large, or not loaded yet, so its type stands for it.
        return repr(item if pd.api.types.is_scalar(item) else type(item)).encode(errors="replace")

    # pandas cannot print every time that it holds.
    picked = getattr(values[rows], "asi8", values[rows])
    return [zlib.crc32(as_bytes(item)) for item in picked.tolist()]


def attach(
    frame: pd.DataFrame,
    about: dict[Any, Any],
    template: Opaque | None,
    user_data: Struct | None,
    columns: dict[str, Column],
) -> None:
    """Gives `frame` the entries of `about` as its `attrs`, and its origin."""
    if template is None and user_data is None and not columns and not about:
        return
    names, rows = list(frame.columns), _sampled(len(frame))
    described = {*columns, *about.get("units", ()), *about.get("descriptions", ())}
    samples = {
        name: _hashes(frame[name].array, rows)
        for name in names
        if name in described or template is not None
    }
    origin = Origin(template, user_data, columns, names, frame.index[rows], samples)
    # UserData and the like are the user's own, so there is an entry to see and to delete.
    if template is not None or user_data is not None or not about:
        frame.attrs = {**about, Name.of(KEY, origin): REMARK}
    else:
        frame.attrs = {Name.of(key, origin): value for key, value in about.items()}


def find(attrs: Mapping[Any, Any]) -> Origin | None:
    origins = (getattr(key, "origin", None) for key in attrs)
    return next((origin for origin in origins if isinstance(origin, Origin)), None)


def visible(attrs: Mapping[Any, Any]) -> dict[Any, Any]:
    """`attrs` without the entry for the origin, which may have come back from Parquet."""
    return {
        key: value
        for key, value in attrs.items()
        if not (key == KEY and isinstance(value, str) and value == REMARK)
    }


def rejoined(values: Any, column: Column) -> Any:
    """What to save for the rows in `values`, unless they are no longer like the column's."""
    like = column.like
    is_text = isinstance(values.dtype, pd.StringDtype)
    if like is None:
        return None
    if not (is_text or pd.api.types.is_object_dtype(values.dtype)):
        # pandas has a sparse vector, or a matrix without rows, as an ordinary column.
        if hasattr(like, "toarray") and len(values) and values.dtype.kind in "bfc":
            return type(like)(np.asarray(values).reshape(-1, 1))
        is_same = not isinstance(like, type | pd.DataFrame) and values.dtype.kind == like.dtype.kind
        return like if is_same and not len(values) else None
    rows = values.to_numpy(object, na_value="") if is_text else np.asarray(values)
    items: list[Any] = rows.tolist()
    if column.is_text and items and not any(isinstance(item, str) for item in items):
        return None
    if isinstance(like, type):
        is_one = items and isinstance(items[0], like) and all(item is items[0] for item in items)
        return items[0] if is_one else None
    if isinstance(like, pd.DataFrame):
        return _nested(items, like)
    if like.shape[1:] not in ((), (1,)) or hasattr(like, "toarray"):
        return _matrix(items, like, column.notes)
    if like.dtype.names is not None:
        return _records(items, like, column.notes)
    if like.dtype.kind == "U":
        is_all_text = all(isinstance(item, str) for item in items)
        return _forms.rows(np.array(items, str)) if is_all_text else None
    if isinstance(like, ObjectArray):
        items = [
            None if missing else item for item, missing in zip(items, pd.isna(rows), strict=True)
        ]
        return _objects(items, like)
    shape = (len(items), 1)
    cells = _origins.by_notes(_like_their_neighbours(items), (shape, None), column.notes)
    return form("cell", shape, cells)


def _like_their_neighbours(cells: list[Any]) -> list[Any]:
    """pandas does not tell what a Python number replaced, so the other cells do."""
    types = set(map(type, cells))
    if not types & {int, float}:
        return cells
    dtypes = {numbers_of(cell) for cell in cells if isinstance(cell, np.number | np.bool_)}
    dtype = (dtypes.pop() if len(dtypes) == 1 else None) or np.dtype(float)
    numbers = [fitted(cell, dtype) if type(cell) in (int, float) else None for cell in cells]
    return [cell if number is None else number for cell, number in zip(cells, numbers, strict=True)]


def _objects(items: list[Any], like: ObjectArray) -> ObjectArray | None:
    kinds = (pd.DateOffset,) if like.class_name is None else (Object, enum.Enum, str)
    present = [item for item in items if item is not None]
    are_members = any(isinstance(item, enum.Enum) for item in present)
    if not all(isinstance(item, kinds) for item in present) or (
        are_members and not all(isinstance(item, str) for item in items)
    ):
        return None
    if not are_members and any(isinstance(item, str) for item in present):
        return None
    array = np.fromiter(items, object, len(items)).reshape(-1, 1).view(ObjectArray)
    array.class_name = like.class_name
    return array


def _records(items: list[Any], like: AnyArray, notes: Notes | None) -> object | None:
    if not all(isinstance(item, Mapping) for item in items):
        return None
    names = tuple(items[0]) if items else like.dtype.names or ()
    if any(item.keys() != set(names) for item in items):
        return None
    shape = (len(items), 1)
    if names == like.dtype.names and names and not like.dtype.hasobject:
        return np.array([tuple(item.values()) for item in items], like.dtype).reshape(shape)
    rows = [dict(zip(item, _origins.values_of(item), strict=True)) for item in items]
    fields = _origins.by_notes([row[name] for row in rows for name in names], (shape, names), notes)
    return form(
        "struct", shape, _forms.stored_names(names), fields, getattr(like, "class_name", None)
    )


def _nested(items: list[Any], like: pd.DataFrame) -> pd.DataFrame | None:
    flat = like if like.index.name is None else like.reset_index()
    if not all(isinstance(item, Mapping) and item.keys() == items[0].keys() for item in items):
        return None
    data = {}
    for name in items[0] if items else flat.columns:
        column = pd.Series([item[name] for item in items], dtype=object)
        data[name] = (
            _as_before(column, flat[name].dtype) if name in flat else column.infer_objects()
        )
    frame = pd.DataFrame(data, pd.RangeIndex(len(items)))
    frame = frame.set_index(like.index.name) if like.index.name in data else frame
    frame.attrs = like.attrs
    return frame


def _as_before(column: pd.Series[Any], dtype: Any) -> pd.Series[Any]:
    """Objects in `dtype`, unless one would change."""
    if pd.api.types.is_object_dtype(dtype):
        return column
    if isinstance(dtype, pd.CategoricalDtype):
        added = [item for item in column.dropna().unique() if item not in dtype.categories]
        dtype = pd.CategoricalDtype([*dtype.categories, *added], dtype.ordered)
    try:
        typed: pd.Series[Any] = column.astype(dtype)
    except (TypeError, ValueError, OverflowError):
        return column.infer_objects()
    is_kept = (typed.astype(object) == column) | (typed.isna() & column.isna())
    return typed if is_kept.all() else column.infer_objects()


def _matrix(items: list[Any], like: Any, notes: Notes | None) -> Any:
    """Each row is an array of its own."""
    if hasattr(like, "toarray"):
        full = _matrix(items, like.toarray(), None)
        return type(like)(full) if isinstance(full, np.ndarray) and full.ndim == 2 else None
    if not items:
        return _forms.rows(like) if like.dtype.kind == "U" else like
    if not isinstance(like, np.ndarray):
        is_alike = all(type(item) is type(like) and item.dtype == like.dtype for item in items)
        if not is_alike or len({item.shape for item in items}) > 1:
            return None
        return type(like)._concat_same_type([item.reshape(1, *item.shape) for item in items])
    rows = [_row(item, like.dtype) for item in items]
    if any(row is None for row in rows) or len({row.shape for row in rows}) > 1:
        return None
    matrix = np.stack(rows)
    if matrix.dtype.kind != like.dtype.kind:
        if like.dtype.kind != "T" or not set(map(type, matrix.flat)) <= {str, type(None)}:
            return matrix
        matrix = matrix.astype(like.dtype)
    if like.dtype.kind == "U":
        return _forms.rows(matrix)
    loaded = matrix.view(ObjectArray if isinstance(like, ObjectArray) else Loaded)
    loaded._notes = notes
    if isinstance(like, ObjectArray):
        vars(loaded)["class_name"] = like.class_name
    return loaded


def _row(item: object, dtype: np.dtype[Any]) -> Any:
    if isinstance(item, np.ndarray) and not np.ma.isMaskedArray(item):
        return np.asarray(item)
    if isinstance(item, list | tuple) and dtype.kind in "biufc":
        numbers = fitted(item, dtype)
        return np.asarray(item) if numbers is None else numbers
    return None
