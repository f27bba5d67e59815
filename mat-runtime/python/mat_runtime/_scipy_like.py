"""The classes of `scipy.io.matlab`, and the steps of `loadmat` that `_core` leaves to Python."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, NamedTuple, Self, SupportsIndex

import numpy as np
from numpy.typing import ArrayLike, DTypeLike

from ._errors import warn
from ._types import AnyArray


class Keywords(NamedTuple):
    """The keywords of `loadmat` that shape values, apart from `squeeze_me`."""

    mat_dtype: bool
    chars_as_strings: bool
    struct_as_record: bool
    is_level4: bool


class mat_struct:
    """One struct, from `loadmat(struct_as_record=False)`. Its fields are attributes."""

    _fieldnames: list[str]

    if TYPE_CHECKING:

        def __getattr__(self, name: str) -> Any: ...
        def __setattr__(self, name: str, value: object) -> None: ...


class MatlabObject(np.ndarray[Any, np.dtype[Any]]):
    """An array of objects of an old-style class."""

    classname: str | None

    def __new__(cls, input_array: ArrayLike, classname: str | None = None) -> Self:
        array = np.asarray(input_array).view(cls)
        array.classname = classname
        return array

    def __array_finalize__(self, source: object) -> None:
        self.classname = getattr(source, "classname", None)

    def __reduce_ex__(self, protocol: SupportsIndex) -> tuple[Any, ...]:
        return type(self), (np.asarray(self), self.classname)


class MatlabFunction(np.ndarray[Any, np.dtype[Any]]):
    """The struct that describes a function handle."""

    def __new__(cls, input_array: ArrayLike) -> Self:
        return np.asarray(input_array).view(cls)


class MatlabOpaque(np.ndarray[Any, np.dtype[Any]]):
    """An object that is not decoded, such as one of Java: its name, system, class and data."""

    def __new__(cls, input_array: ArrayLike) -> Self:
        return np.asarray(input_array).view(cls)


def opaque(name: str, type_system: str, class_name: str, payload: object) -> MatlabOpaque:
    record = np.empty(1, [(field, object) for field in ("s0", "s1", "s2", "arr")])
    record[0] = (name.encode(), type_system.encode(), class_name.encode(), payload)
    return MatlabOpaque(record)


def joined(real: AnyArray, imag: AnyArray, dtype: DTypeLike) -> AnyArray:
    """Complex numbers. `real + 1j * imag` would turn an infinite part into NaN."""
    numbers: AnyArray = real.astype(dtype)
    numbers.imag = imag
    return numbers


def complex_numbers(
    numbers: AnyArray, stored: np.dtype[Any], mat_dtype: bool, is_level4: bool
) -> AnyArray:
    if numbers.dtype.names:
        numbers = joined(numbers["real"], numbers["imag"], np.complex128)
    if is_level4:
        return numbers
    if mat_dtype:
        message = "mat_dtype=True discards the imaginary part, as in scipy"
        warn(message, np.exceptions.ComplexWarning)
        return numbers.real.astype(stored)
    if stored.itemsize == 4 and stored.kind != "f":
        # scipy rounds larger integers.
        narrow = numbers.astype(np.complex64)
        return narrow if np.array_equal(narrow, numbers) else numbers
    return numbers


def chars(letters: AnyArray, as_strings: bool, squeeze: bool) -> AnyArray | str:
    """Letters that stay apart, or of which there are none to join."""
    if as_strings:
        letters = letters.reshape(*letters.shape[:-2], 0)
    if not squeeze:
        return letters
    return str(letters.item()) if letters.size == 1 else squeezed(letters)


def squeezed(array: AnyArray) -> AnyArray:
    return array.squeeze() if array.size else array.reshape(0)
