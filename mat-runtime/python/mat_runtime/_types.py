"""The types for values that Python, NumPy and pandas have none for."""

from __future__ import annotations

import enum
import functools
from collections.abc import Hashable, Iterator
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from . import _members
from ._errors import printable
from ._holders import AnyArray as AnyArray
from ._holders import Loaded, Name, Struct

SAVED_FORM = "any"
"""The property that holds what the `saveobj` method of a class returned."""

Storage = Literal["properties", "struct", "saved value", "saved fields"]
"""How an object is stored: plainly, as an old-style class, or through `saveobj`."""


class Object:
    """An object of a MATLAB class. Its properties are attributes, and `vars` gives them all.

    Two handles to one object are one `Object`, also when they are saved. Where MATLAB shows other
    names than it stores, those are attributes too, such as `out.tout`, `ts.Data` and `sys.A`.
    """

    __slots__ = (
        "__dict__",
        "__weakref__",
        "_digests",
        "_dynamic",
        "_members",
        "_paths",
        "_storage",
        "class_name",
    )

    # Of the `Time` and `Data` of a timeseries, to tell whether they were changed.
    _digests: dict[str, object]

    def __init__(self, class_name: str, /, **properties: object) -> None:
        self.class_name = class_name
        """The class, with its namespace."""
        self._storage: Storage = "properties"
        # The object that describes each dynamic property, and the attribute that has its value.
        self._dynamic: list[tuple[Object, str | None]] = []
        self._members: dict[str, Any] = {}
        self._paths: dict[str, _members.Path] = {}
        self.__dict__ = Struct(properties)

    def __setstate__(self, state: tuple[dict[str, Any] | None, dict[str, Any]]) -> None:
        properties, slots = state
        self.__dict__ = (
            properties.copy() if isinstance(properties, Struct) else Struct(properties or {})
        )
        for name, value in {"_paths": {}, **slots}.items():
            setattr(self, name, dict(value) if name == "_members" else value)

    def __repr__(self) -> str:
        names = ", ".join([*self._members, *vars(self)]) or "no properties"
        return printable(f"<{type(self).__name__} {self.class_name}: {names}>")

    def __getattr__(self, name: str) -> Any:
        # While it is unpickled, it has no `_members` yet.
        if name in _SLOTS or name not in self._members:
            raise AttributeError(f"the object has no property {name!r}", name=name, obj=self)
        path = self._paths.get(name)
        try:
            return self._members[name] if path is None else _members.follow(self, path)
        except (LookupError, TypeError):
            raise AttributeError(f"what held {name!r} was removed", name=name, obj=self) from None

    def __setattr__(self, name: str, value: object) -> None:
        if name in _SLOTS or hasattr(type(self), name):
            super().__setattr__(name, value)
        elif name in self._members:
            _members.assign(self, name, value)
        else:
            vars(self)[name] = value

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *self._members]


_SLOTS = frozenset([*Object.__slots__, "_elements"])


class Dataset(Object):
    """A Simulink `Dataset`. Its elements are `logs[0]`, `logs["speed"]` or `logs.speed`."""

    __slots__ = ("_elements",)

    _elements: list[Any]

    def __setattr__(self, name: str, value: object) -> None:
        old = None if name in _SLOTS else self._members.get(name)
        super().__setattr__(name, value)
        if old is not None:
            new = getattr(self, name)
            self._elements = [new if each is old else each for each in self._elements]

    def __getitem__(self, key: int | str) -> Any:
        return self._members[key] if isinstance(key, str) else self._elements[key]

    def __iter__(self) -> Iterator[Any]:
        return iter(self._elements)

    def __len__(self) -> int:
        return len(self._elements)


class ObjectArray(Loaded):
    """An array of one MATLAB class, where a plain array of objects would be a cell array.

    It holds `Object`s, members of an enumeration or `pandas.DateOffset`s, with `None` for a missing
    one. For an old-style class it holds records.
    """

    class_name: str | None
    """The class, with its namespace."""

    def __array_finalize__(self, source: object) -> None:
        super().__array_finalize__(source)
        self.class_name = getattr(source, "class_name", None)

    def __repr__(self) -> str:
        return np.ndarray.__repr__(self)


class CharArray(np.ndarray[Any, np.dtype[np.str_]]):
    """A char array in MATLAB's shape, an element for each UTF-16 unit. `str` gives its rows."""

    def __str__(self) -> str:
        units = np.atleast_2d(np.asarray(self)).view(np.uint32)
        if units.size == 0:
            return ""
        rows = np.moveaxis(units, 1, -1).reshape(-1, units.shape[1], order="F").astype("<u2")
        return "\n".join(row.tobytes().decode("utf-16-le", "surrogatepass") for row in rows)


class Map(Struct):
    """A `dict` that is saved as a `containers.Map`, not as a struct."""


class Dictionary(Struct):
    """A `dict` that is saved as a MATLAB `dictionary`, not as a struct."""


class Workspace(Struct):
    """Variables by name, from `load`."""

    global_names: frozenset[str] = frozenset()
    """The variables that MATLAB loads as global."""

    def __setitem__(self, key: Hashable, value: object) -> None:
        if isinstance(key, Name) and key.is_global and key not in self:
            self.global_names |= {str(key)}
        super().__setitem__(key, value)


@dataclass(repr=False, eq=False)
class Function:
    """A function handle."""

    text: str | None
    """The name, such as `sin`, or the source, such as `@(x)x+1`. Saving does not use it."""
    description: Any
    """The struct in which MATLAB describes the function, with any variables that it captured."""

    def __repr__(self) -> str:
        return printable(f"<Function {self.text}>")


class Member(enum.StrEnum):
    """A member of a MATLAB enumeration. `__qualname__` of its type has the class's namespace."""

    def __reduce_ex__(self, protocol: object) -> tuple[Any, ...]:
        return _member, (type(self).__qualname__, tuple(type(self).__members__), str(self))


@functools.lru_cache(maxsize=1024)
def enumeration(class_name: str, names: tuple[str, ...]) -> type[Member]:
    """A file lists only the members that an array uses, so the type has only those."""
    create: Any = Member
    members = [(name, name) for name in names]
    created: type[Member] = create(class_name.rpartition(".")[2], members, qualname=class_name)
    return created


def _member(class_name: str, names: tuple[str, ...], name: str) -> Member:
    return enumeration(class_name, names)[name]
