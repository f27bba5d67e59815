"""The dicts and arrays that loading gives, in which a new number keeps the class of the old one.

Some values have an origin: what MATLAB knows of them beyond their data. `_origins.py` tells more.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping
from typing import Any, NamedTuple, Self, SupportsIndex

import numpy as np

from ._core import Opaque, time_as

AnyArray = np.ndarray[Any, np.dtype[Any]]

_PYTHON_NUMBERS = (int, float, complex)


class String(str):
    """A `str` that is saved as a MATLAB `string`, not as char."""

    __slots__ = ()


class Symbol(str):
    """A property that is stored as a bare name, such as a figure's `on`."""

    __slots__ = ()


class BareInteger(int):
    """A property that is stored as a bare integer."""

    __slots__ = ()


class Text(str):
    """Characters with an origin, such as a 1×0 char."""

    # scipy takes whatever has a `__dict__` for a struct.
    __slots__ = ("_origin",)

    _origin: Opaque


class Name(str):
    """A key that knows what its value cannot. A dict keeps it when it is copied or assigned to."""

    origin: Any = None
    is_global: bool = False

    @classmethod
    def of(cls, name: str, origin: object, is_global: bool = False) -> Name:
        key = cls(name)
        key.origin, key.is_global = origin, is_global
        return key

    def __deepcopy__(self, memo: object) -> Self:
        return self


def origin_of(value: object) -> Opaque | None:
    """The origin that `value` carries itself."""
    origin = getattr(value, "_origin", None)
    return origin if isinstance(origin, Opaque) else None


def assigned(old: object, new: object) -> object:
    """What takes the place of `old`: `new`, in the class of `old` if it has none of its own."""
    if type(new) is str:
        is_strings = isinstance(old, np.ndarray) and old.dtype.kind == "T"
        return String(new) if is_strings or isinstance(old, String) else new
    if isinstance(old, BareInteger) and isinstance(new, int) and 0 <= new < 2**32:
        return BareInteger(new)
    if type(new) not in _PYTHON_NUMBERS or (dtype := numbers_of(old)) is None:
        return new
    number = fitted(new, dtype)
    if number is None:
        return new
    origin = origin_of(old)
    return number[()] if origin is None else scalar_with_origin(number[()], origin)


def numbers_of(value: object) -> np.dtype[Any] | None:
    """The dtype of `value`, if it is numbers. A Python int may be anything."""
    if isinstance(value, np.ndarray | np.generic):
        return value.dtype if value.dtype.kind in "biufc" else None
    return np.dtype(float) if isinstance(value, float) else None


def fitted(numbers: object, dtype: np.dtype[Any]) -> AnyArray | None:
    """Python's numbers, or lists of them, in the class of `dtype` if they fit it exactly.

    Failing that they are doubles, unless that class is of integers.
    """
    if not _are_python_numbers(numbers):
        return None
    given = np.array(numbers, object)
    items = given.ravel().tolist()
    # Lists of unequal lengths stay lists.
    if not all(type(item) in _PYTHON_NUMBERS for item in items):
        return None
    real = np.empty(0, dtype).real.dtype
    choices = [real] if real.kind in "iu" else [real, np.dtype(float)]
    if any(type(item) is complex for item in items):
        choices = [np.result_type(each, np.complex64) for each in choices if each.kind == "f"]
    for choice in choices:
        try:
            with np.errstate(all="ignore"):
                converted = given.astype(choice)
        except (OverflowError, ValueError):
            continue
        pairs = zip(converted.ravel().tolist(), items, strict=True)
        if all(now == was or (was != was and now != now) for now, was in pairs):
            return converted
    return None


def _are_python_numbers(value: object, depth: int = 0) -> bool:
    if isinstance(value, list | tuple | range) and not hasattr(value, "_asdict") and depth < 32:
        return all(_are_python_numbers(item, depth + 1) for item in value)
    return type(value) in _PYTHON_NUMBERS


class Struct(dict[Any, Any]):
    """A `dict` in which a Python number or `str` keeps the class of the value that it replaces."""

    # By key: an origin that neither it nor its value carries, or the dtype that a list replaced.
    _origins: Mapping[Hashable, Any] | None = None

    def __setitem__(self, key: Hashable, value: object) -> None:
        if key in self:
            old = self[key]
            value = assigned(old, value)
            origin = getattr(key, "origin", None)
            if isinstance(value, list | tuple | range):
                # The caller may go on filling a list, so that is converted when it is saved.
                origin = origin_of(old) or numbers_of(old)
            elif isinstance(old, Loaded) and old.dtype.kind in "mM":
                origin = origin or old._origin
            if origin is not None:
                self._origins = {**(self._origins or {}), key: origin}
        super().__setitem__(key, value)

    def update(self, other: Any = (), /, **named: object) -> None:
        for key, value in dict(other, **named).items():
            self[key] = value

    def copy(self) -> Self:
        other = type(self)(self)
        vars(other).update(vars(self))
        return other

    def __or__(self, other: Any) -> Any:
        return self.copy().__ior__(other) if isinstance(other, dict) else NotImplemented

    def __ior__(self, other: Any) -> Self:
        self.update(other)
        return self


def _assigned_element(old: object, new: object) -> Any:
    if type(new) is list and new and (dtype := numbers_of(old)) is not None:
        numbers = fitted(new, dtype)
        return new if numbers is None else numbers
    return assigned(old, new)


class Record(np.void):  # type: ignore[misc]  # NumPy's own `record` does the same.
    """One element of a struct array."""

    __slots__ = ()

    def __setitem__(self, key: Any, value: Any) -> None:
        super().__setitem__(key, _assigned_element(self[key], value))

    def __repr__(self) -> str:
        return "np.void" + super().__repr__().partition(type(self).__name__)[2]


class Cells(np.ndarray[Any, np.dtype[Any]]):
    """Cells or structs, where a Python number or `str` keeps the class of what it replaces."""

    __slots__ = ()

    def __setitem__(self, key: Any, value: Any) -> None:
        plain = np.asarray(self)
        names = key if isinstance(key, list) and key else [key]
        if all(isinstance(name, str) for name in names):
            plain, key = plain[key], ...
        if not plain.dtype.hasobject:
            plain[key] = value
            return
        # With an ellipsis, one element is an array too.
        parts = key if isinstance(key, tuple) else (key,)
        block = parts if any(part is ... for part in parts) else (*parts, ...)
        before = plain[block].copy()
        plain[key] = value
        after = plain[block]
        for old, new in zip(_fields(before), _fields(after), strict=True):
            for index in np.ndindex(old.shape):
                new[index] = _assigned_element(old[index], new[index])
        plain[block] = after

    def __array_wrap__(self, array: Any, context: Any = None, return_scalar: bool = False) -> Any:
        if return_scalar:
            return array[()]
        return super().__array_wrap__(array, context) if _are_alike(array, self) else array

    def __repr__(self) -> str:
        plain = np.asarray(self)
        return repr(plain.view((np.void, plain.dtype)) if plain.dtype.names else plain)


def _are_alike(a: AnyArray, b: AnyArray) -> bool:
    """Whether they have one class in MATLAB, where times have no unit and texts no width."""
    return a.dtype == b.dtype or (a.dtype.kind == b.dtype.kind and a.dtype.kind in "mMU")


def _fields(array: AnyArray) -> Iterable[AnyArray]:
    parts = [array] if array.dtype.names is None else [array[name] for name in array.dtype.names]
    return [part for part in parts if part.dtype == object]


class Notes(NamedTuple):
    """The origins of the values in cells or structs, where those cannot carry their own."""

    layout: tuple[tuple[int, ...], tuple[str, ...] | None]
    """The shape and the fields that the array had."""
    entries: dict[int, tuple[object, Any]]
    """Each such value and its origin, by its place among the fields of all elements."""


class Loaded(Cells):
    """An array with an origin or with notes, which its slices and copies have too."""

    _origin: Any
    _notes: Notes | None

    def __array_finalize__(self, source: object) -> None:
        self._origin = getattr(source, "_origin", None)
        self._notes = getattr(source, "_notes", None)

    def __array_function__(self, function: Any, types: Any, arguments: Any, named: Any) -> Any:
        result = super().__array_function__(function, types, arguments, named)
        is_joined = function is np.concatenate and type(result) is np.ndarray
        if is_joined and _are_alike(result, self) and not self.dtype.hasobject:
            return with_origin(result, self._origin)
        return result

    def __reduce_ex__(self, protocol: SupportsIndex) -> tuple[Any, ...]:
        return _restored, (np.asarray(self), type(self), vars(self))

    def __deepcopy__(self, memo: dict[int, Any] | None) -> Any:
        return _restored(np.asarray(self).__deepcopy__(memo), type(self), vars(self))


def _restored(elements: AnyArray, kind: type[Loaded], attributes: dict[str, object]) -> Loaded:
    array = elements.view(kind)
    vars(array).update(attributes)
    return array


def with_origin(array: AnyArray, origin: object) -> Loaded:
    loaded = array if isinstance(array, Loaded) else array.view(Loaded)
    loaded._origin = origin
    return loaded


def _with_room_for_an_origin(base: type) -> type:
    def reduced(self: Any, protocol: object) -> tuple[Any, ...]:
        return scalar_with_origin, (np.asarray(self)[()], origin_of(self))

    def itself(self: object, memo: object = None) -> object:
        return self

    methods = {"__reduce_ex__": reduced, "__copy__": itself, "__deepcopy__": itself}
    return type(base.__name__, (base,), {"__slots__": ("_origin",), **methods})


_SCALARS = {
    base: _with_room_for_an_origin(base)
    for base in (np.float64, np.complex128, np.datetime64, np.timedelta64)
}
Double = _SCALARS[np.float64]


def scalar_with_origin(scalar: Any, origin: Opaque | None) -> Any:
    """A NumPy scalar that carries `origin`, if its type is one that needs to."""
    if (subclass := _SCALARS.get(type(scalar))) is None:
        return scalar
    made = time_as(scalar, subclass) if scalar.dtype.kind in "mM" else subclass(scalar)
    made._origin = origin
    return made
