"""A file that is open to be changed, and is written once."""

from __future__ import annotations

import warnings
from collections.abc import Callable, Iterator, MutableMapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any, NoReturn

import numpy as np

from . import _core
from ._errors import MatError, MatWarning, as_key_error
from ._lazy import Array, File, Table, path_of
from ._loading import Style
from ._saving import Rules, describe
from ._types import AnyArray

_IMMUTABLE = (str, int, float, complex, np.number, np.bool_, np.datetime64, type(None), Table)


class _Access:
    """What a `File` and its arrays need of a `Handle`."""

    def __init__(self, editor: _core.Editor, name: str | None) -> None:
        self.editor, self.name, self.closed = editor, name, False

    def keep_open(self) -> _core.Editor:
        return self.editor

    @contextmanager
    def reader(self) -> Iterator[_core.Editor]:
        yield self.editor

    def __reduce__(self) -> NoReturn:
        raise TypeError(
            "a file that is being changed cannot be shared; close it, and open it again"
        )

    detached = version_token = __reduce__


@dataclass
class _Lent:
    """A value that was handed out, and that its holder may change in place."""

    path: str
    value: object
    before: _core.Opaque
    is_current: bool = True


class EditableFile(File, MutableMapping[str, Any]):
    """A MAT-file from `open(path, "r+")`, whose names and paths can be assigned to and deleted.

    As in a dict, changing a value that was taken from it changes the file too. All is written at
    once, on `close` or on leaving the `with` block. An exception there leaves the file as it was.
    """

    def __init__(self, editor: _core.Editor, name: str | None, style: Style) -> None:
        self._editor, self._is_changed = editor, False
        # By the name of their variable.
        self._lent: dict[str, list[_Lent]] = {}
        access: Any = _Access(editor, name)
        super().__init__(access, style)

    def _check_list(self, reader: object) -> None:
        """A damaged file does not open in this mode."""

    def __getitem__(self, key: str) -> Any:
        with self._missing_as_key_error(key):
            name, lent = self._settle(key)
        for each in lent:
            if each.path == key and each.is_current:
                return each.value
        value = super().__getitem__(key)
        if not isinstance(value, (*_IMMUTABLE, Array)):
            self._lent.setdefault(name, []).append(_Lent(key, value, _convert(key, value)))
        return value

    def _array(self, key: str) -> Array | None:
        # One inside a struct is lent, so that it takes any change that NumPy allows.
        array = super()._array(key) if key in self else None
        return None if array is None else _EditableArray(array, self)

    def __setitem__(self, key: str, value: object) -> None:
        name, lent = self._settle(key)
        if any(each.path == key and each.value is value and each.is_current for each in lent):
            return
        if isinstance(value, _EditableArray) and (value._file, value.name) == (self, key):
            value._require_same_layout()
            return
        converted = _convert(key, value)
        self._change(name, lambda: self._editor.set(key, converted, not _is_classless(value)))
        # What was at this path is no longer a part of the file.
        self._lent[name] = [each for each in self._lent.get(name, []) if not _leads(key, each.path)]

    def __delitem__(self, key: str) -> None:
        with self._missing_as_key_error(key):
            name = self._editor.variable(key)[0]
        self._write_back(name, self._lent.get(name, []))
        self._change(name, lambda: self._editor.remove(key))
        # Removing an element moves the others, whose paths then mean something else.
        gone = key[: key.rfind("(" if key.endswith(")") else "{")] if key[-1] in ")}" else key
        self._lent[name] = [
            each for each in self._lent.get(name, []) if not _leads(gone, each.path)
        ]

    @contextmanager
    def _missing_as_key_error(self, key: object) -> Iterator[None]:
        if not isinstance(key, str):
            raise KeyError(key)
        try:
            yield
        except MatError as error:
            raise as_key_error(error) if error.kind == "InvalidInput" else error from None

    def _settle(self, key: str) -> tuple[str, list[_Lent]]:
        """Brings the file up to date around a path. Gives its variable, and what is lent there."""
        name = self._editor.variable(key)[0]
        lent = self._lent.get(name, [])
        near = [each for each in lent if _leads(key, each.path) or _leads(each.path, key)]
        self._write_back(name, near)
        return name, near

    def _write_back(self, name: str, lent: list[_Lent]) -> None:
        for each in lent:
            now, was_current = _convert(each.path, each.value), each.is_current
            path = path_of(name) if each.path == name and not name.isidentifier() else each.path
            if self._editor.merge(path, each.before, now, was_current):
                self._note_change(name)
                each.before, each.is_current = now, was_current

    def _change(self, name: str, change: Callable[[], None]) -> None:
        change()
        self._note_change(name)
        self._warnings.pass_on_new(self._editor)

    def _note_change(self, name: str) -> None:
        self._is_changed = True
        for each in self._lent.get(name, []):
            each.is_current = False
        if (variable := self._editor.variable(path_of(name))[1]) is None:
            del self._variables[name]
        else:
            self._variables[name] = variable

    def close(self) -> None:
        """Writes the changes, and closes the file."""
        try:
            for name, lent in self._lent.items():
                self._write_back(name, lent)
            self._editor.finish()
        finally:
            self._discard()

    def _discard(self) -> None:
        self._handle.closed, self._lent = True, {}
        self._editor.discard()

    def __exit__(self, kind: object = None, *_: object) -> None:
        if kind is None:
            self.close()
        else:
            self._discard()

    def __del__(self) -> None:
        if self._is_changed and not self._handle.closed:
            message = f"{self._handle.name} was not closed, so its changes were not written"
            warnings.warn(message, MatWarning, stacklevel=1)

    def _repr_html_(self) -> None:
        return None


class _EditableArray(Array):
    """An `Array` whose elements can be assigned to."""

    def __init__(self, array: Array, file: EditableFile) -> None:
        vars(self).update(vars(array))
        self._file, self._header = file, _layout(file._variables[array.name])

    def _require_same_layout(self) -> None:
        if self._header != _layout(self._file._variables.get(self.name)):
            raise ValueError(
                f"{self.name} has another size or class now; take it from the file again"
            )

    def _read(self, block: Sequence[range]) -> AnyArray:
        self._file._settle(self.name)
        self._require_same_layout()
        return super()._read(block)

    def __setitem__(self, key: Any, value: Any) -> None:
        parts = list(key) if isinstance(key, tuple) else [key]
        is_basic = (isinstance(part, int | np.integer | slice) or part is ... for part in parts)
        if not all(is_basic) or any(isinstance(part, bool) for part in parts):
            raise TypeError("an array in a file takes only whole numbers and slices to assign to")
        shape = np.broadcast_to(0, self.shape)[key].shape
        at = parts.index(...) if ... in parts else len(parts)
        given = len(parts) - (... in parts)
        parts[at : at + 1] = [slice(None)] * (self.ndim - given)
        picked = [range(size)[part] for size, part in zip(self.shape, parts, strict=True)]
        block = [range(each, each + 1) if isinstance(each, int) else each for each in picked]
        if 0 not in shape:
            self._file._settle(self.name)
            self._require_same_layout()
            path = self._subscripted(block)
            numbers = np.broadcast_to(np.asarray(value), shape) if np.ndim(value) else value
            converted, editor = _convert(self.name, numbers), self._file._editor
            self._file._change(self.name, lambda: editor.set(path, converted, True))
            self._header = _layout(self._file._variables[self.name])

    def __array_ufunc__(self, ufunc: np.ufunc, method: str, *inputs: Any, **keywords: Any) -> Any:
        if [id(target) for target in keywords.get("out", ())] != [id(self)]:
            return super().__array_ufunc__(ufunc, method, *inputs, **keywords)
        keywords["out"] = (self[...],)
        self[...] = super().__array_ufunc__(ufunc, method, *inputs, **keywords)
        return self


def _layout(variable: _core.Variable | None) -> object:
    return variable and (variable.dims, variable.dtype, variable.is_complex)


def _convert(path: str, value: object) -> _core.Opaque:
    return _core.Editor.convert(path, value, Rules(describe))


def _is_classless(value: object) -> bool:
    """Whether it is made of Python's own numbers or text, which say nothing of a MATLAB class."""
    if type(value) in (list, tuple, range):
        return all(map(_is_classless, value))  # type: ignore[call-overload]
    return type(value) in (int, float, complex, str)


def _leads(path: str, other: str) -> bool:
    """Whether `other` is `path`, or goes on from it."""
    return other.startswith(path) and other[len(path) :][:1] in ("", ".", "(", "{")
