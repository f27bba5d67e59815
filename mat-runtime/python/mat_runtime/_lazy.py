"""A file as a mapping that reads only what is asked for."""

from __future__ import annotations

import copy
import math
import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any, Self

import numpy as np
from numpy.lib.mixins import NDArrayOperatorsMixin
from numpy.typing import DTypeLike

from . import _core, _slicing
from ._errors import MatError, as_key_error, pass_on, printable
from ._handle import Handle
from ._loading import Style, complex_integers
from ._types import AnyArray

if TYPE_CHECKING:
    import dask.array
    import pandas as pd

_CHUNK_BYTES = 128 << 20

# A smaller array inside a struct or a cell takes no longer to read than a slice of it.
_LEAST_LAZY_BYTES = 64 << 10

# What NumPy's arrays compute without changing themselves. Dask would call `copy`, and so read all.
_COMPUTED = re.compile(
    "T|all|any|argmax|argmin|argsort|astype|clip|conj|conjugate|cumprod|cumsum|diagonal|dot|"
    "flatten|imag|item|max|mean|min|nonzero|prod|ravel|real|repeat|reshape|round|squeeze|std|sum|"
    "swapaxes|take|tobytes|tolist|trace|transpose|var"
)


def path_of(name: str) -> str:
    """A variable's name, spelled so that steps can follow, however odd it is."""
    return ".('" + name.replace("'", "''") + "')"


class _Warnings:
    """Passes on each warning of a file once. One that was opened again would repeat them."""

    def __init__(self) -> None:
        self._given: set[str] = set()

    def pass_on_new(self, reader: _core.Reader | _core.Editor) -> None:
        if messages := reader.new_warnings():
            fresh = [message for message in messages if message not in self._given]
            self._given.update(fresh)
            pass_on(fresh)


class File(Mapping[str, Any]):
    """An open MAT-file, from `open`: a mapping of its variables, and a context manager.

    A numeric array is an `Array`, which reads nothing until it is sliced, and a table is a `Table`.
    Any other value is read when it is asked for, as `load` gives it. A key may also be a path in
    MATLAB's notation, such as `config.gain`, to read only that. If it leads through structs and
    cells to a numeric array of 64 KiB or more, that is an `Array` too.
    """

    def __init__(self, handle: Handle, style: Style) -> None:
        self._handle, self._style = handle, style
        reader = handle.keep_open()
        self.version: str = reader.version
        """`"4"`, `"5"` for MATLAB's `-v6` and `-v7`, or `"7.3"`."""
        self._variables = {variable.name: variable for variable in reader.variables()}
        self._warnings = _Warnings()
        self._warnings.pass_on_new(reader)
        self._check_list(reader)

    def _check_list(self, reader: _core.Reader) -> None:
        try:
            reader.check_list()
        except MatError as error:
            pass_on([f"{error}; some variables may be missing"])

    def __getitem__(self, key: str) -> Any:
        if not isinstance(key, str):
            raise KeyError(key)
        array = self._array(key)
        if array is not None:
            is_scalar = array.size == 1 and not self._style.exact
            if not is_scalar and (key in self or array.nbytes >= _LEAST_LAZY_BYTES):
                return array
        with self._reader_for(key) as reader:
            [(_, value)] = reader.read([key], self._style, keep_tables=not self._style.exact)
        is_table = isinstance(value, _core.Opaque) and value._columns() is not None
        return Table(value, self._style) if is_table else value

    def __setitem__(self, key: str, value: object) -> None:
        raise TypeError('the file is open for reading; to change it, open it with "r+"')

    def __delitem__(self, key: str) -> None:
        self[key] = None

    @contextmanager
    def _reader_for(self, key: str) -> Iterator[_core.Reader]:
        with self._handle.reader() as reader:
            try:
                yield reader
            except MatError as error:
                if key in self or error.kind not in ("InvalidInput", "Mismatch"):
                    raise
                raise as_key_error(error) from None
            self._warnings.pass_on_new(reader)

    def _array(self, key: str) -> Array | None:
        """The numeric array of any size that a name or a path leads to, if it can be lazy."""
        variable = self._variables.get(key)
        path = key if variable is None else path_of(key)
        if variable is None:
            with self._reader_for(key) as reader:
                variable = reader.variable_at(path)
        if variable is None or variable.dtype is None or variable.is_damaged:
            return None
        array = Array(self, path, variable)
        return array._squeezed() if self._style.squeeze else array

    def __contains__(self, name: object) -> bool:
        return isinstance(name, str) and name in self._variables

    def __iter__(self) -> Iterator[str]:
        return iter(self._variables)

    def __len__(self) -> int:
        return len(self._variables)

    def close(self) -> None:
        """Closes the file, after which its arrays cannot be read. A file object stays open."""
        self._handle.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    # A mapping would read every value to compare them.
    __eq__ = object.__eq__
    __hash__ = object.__hash__

    def __reduce__(self) -> tuple[Any, ...]:
        return File, (self._handle, self._style)

    def __repr__(self) -> str:
        name = printable(self._handle.name or "in memory")
        lines = [f"<{'closed ' * self._handle.closed}MAT-file {name}, version {self.version}>"]
        for variable in self._variables.values():
            # The header of a table or a string array does not have its size.
            size = "" if variable.kind == "object" else "×".join(map(str, variable.dims)) + " "
            lines.append(printable(f"  {variable.name}: {size}{variable.class_name}"))
        return "\n".join(lines)

    def _repr_html_(self) -> str | None:
        if self._handle.closed:
            return None
        with self._handle.reader() as reader:
            return reader.page()


class Array(NDArrayOperatorsMixin):
    """A numeric array in an open file. Indexing it as in NumPy reads only those elements.

    Operators, NumPy's functions and methods such as `sum` read all of it. It can be pickled: the
    copy opens the file again, and fails if that has changed.
    """

    def __init__(self, file: File, path: str, variable: _core.Variable) -> None:
        self._handle, self._warnings = file._handle, file._warnings
        self._path, self._exact = path, file._style.exact
        self._dims, self._is_sequential = tuple(variable.dims), variable.is_sequential
        # MATLAB's axes, apart from those that were squeezed away.
        self._axes = list(range(len(self._dims)))
        self.shape: tuple[int, ...] = self._dims
        self.name: str = variable.name
        self.dtype: np.dtype[Any] = np.dtype(variable.dtype)
        if variable.is_complex and self.dtype.kind == "f":
            self.dtype = np.result_type(self.dtype, np.complex64)
        elif variable.is_complex:
            pairs = np.empty(0, [("real", self.dtype), ("imag", self.dtype)])
            self.dtype = self._converted(pairs).dtype

    @property
    def ndim(self) -> int:
        return len(self.shape)

    @property
    def size(self) -> int:
        return math.prod(self.shape)

    @property
    def nbytes(self) -> int:
        return self.size * self.dtype.itemsize

    @property
    def chunks(self) -> tuple[int, ...]:
        """The shape of blocks that are quick to read."""
        if self.size == 0:
            return self.shape
        remaining, chunks = _CHUNK_BYTES // self.dtype.itemsize, []
        for size in self.shape:
            chunks.append(min(size, max(remaining, 1)))
            remaining //= size
        return tuple(chunks)

    def __getitem__(self, key: object) -> Any:
        return _slicing.take(key, self.shape, self.dtype, self._read, self._is_sequential)

    def _subscripted(self, block: Sequence[range]) -> str:
        """The path of some elements."""
        subscripts = ["1"] * len(self._dims)
        for axis, positions in zip(self._axes, block, strict=True):
            step = positions.step if len(positions) > 1 else 1
            subscripts[axis] = f"{positions[0] + 1}:{step}:{positions[-1] + 1}" if positions else ""
        return f"{self._path}({','.join(subscripts)})"

    def _read(self, block: Sequence[range]) -> AnyArray:
        shape = tuple(map(len, block))
        with self._handle.reader() as reader:
            if 0 in shape:
                return np.empty(shape, self.dtype, order="F")
            if shape == self.shape and all(each.start == 0 for each in block):
                [(_, numbers)] = reader.read([self._path], Style(exact=True))
            else:
                numbers = reader.read_slice(self._subscripted(block))
            self._warnings.pass_on_new(reader)
        return self._converted(numbers).reshape(shape, order="F")

    def _converted(self, numbers: AnyArray) -> AnyArray:
        is_pairs = numbers.dtype.names == ("real", "imag")
        return complex_integers(numbers) if is_pairs and not self._exact else numbers

    def __array__(self, dtype: DTypeLike | None = None, copy: bool | None = None) -> AnyArray:
        return np.asarray(self[...], dtype)

    def __array_ufunc__(self, ufunc: np.ufunc, method: str, *inputs: Any, **keywords: Any) -> Any:
        targets = (*keywords.get("out", ()), *(inputs[:1] if method == "at" else ()))
        if any(isinstance(target, Array) for target in targets):
            raise TypeError("an array in a file cannot be changed; take np.asarray of it first")

        def read(item: Any) -> Any:
            return item[...] if isinstance(item, Array) else item

        keywords = {key: read(item) for key, item in keywords.items()}
        return getattr(ufunc, method)(*map(read, inputs), **keywords)

    def __getattr__(self, name: str) -> Any:
        if not _COMPUTED.fullmatch(name):
            raise AttributeError(f"an Array has no attribute {name!r}", name=name, obj=self)
        if not callable(getattr(np.ndarray, name)):
            return getattr(self[...], name)
        # Libraries ask whether a method is there, which must not read the file.
        return lambda *arguments, **keywords: getattr(self[...], name)(*arguments, **keywords)

    def __bool__(self) -> bool:
        return bool(self[...] if self.size < 2 else np.zeros(2))

    def __float__(self) -> float:
        return float(self.item())

    def __int__(self) -> int:
        return int(self.item())

    def __contains__(self, number: object) -> bool:
        return number in self[...]

    def __len__(self) -> int:
        return self.shape[0]

    def __iter__(self) -> Iterator[Any]:
        # A row is spread over the whole variable, so many are read at once.
        step = max(_CHUNK_BYTES * len(self) // max(self.nbytes, 1), 1)
        for start in range(0, len(self), step):
            yield from self[start : start + step]

    def to_dask(self, chunks: Any = None) -> dask.array.Array:
        """The array as one of Dask, which stays usable after the file is closed.

        `chunks` is as in `dask.array.from_array`. In a compressed variable of version 7, whole
        columns are quickest.
        """
        import dask.array

        if chunks is None:
            chunks = self.chunks
        meta = np.empty((0,) * self.ndim, self.dtype)
        from_array: Any = dask.array.from_array
        array: dask.array.Array = from_array(self._detached(), chunks, meta=meta)
        return array

    def _detached(self) -> Array:
        other = copy.copy(self)
        other._handle = self._handle.detached()
        return other

    def _squeezed(self) -> Array:
        other = copy.copy(self)
        other._axes = [axis for axis in self._axes if self._dims[axis] != 1]
        other.shape = tuple(self._dims[axis] for axis in other._axes)
        return other

    def __dask_tokenize__(self) -> object:
        return self._handle.version_token(), self.name, self.shape, self.dtype

    def __repr__(self) -> str:
        return f"<Array {self.name!r}, shape {self.shape}, dtype {self.dtype}>"


class Table:
    """A table or a timetable of an open file.

    Polars, DuckDB and PyArrow take it as it is, any number of times. None of them needs pandas.
    """

    def __init__(self, value: _core.Opaque, style: Style) -> None:
        self._value, self._style = value, style

    @property
    def shape(self) -> tuple[int, ...]:
        """The rows and the columns, without the names or times of the rows."""
        return self._value.shape

    @property
    def columns(self) -> list[str]:
        return self._value._columns() or []

    def __len__(self) -> int:
        return self.shape[0]

    def to_pandas(self) -> pd.DataFrame:
        """The table as `load` gives it."""
        return self._value._to_pandas(self._style)

    def __arrow_c_stream__(self, requested_schema: object = None) -> object:
        """A new Arrow stream. The names or times of the rows are its first column."""
        return self._value._arrow_stream()

    def __repr__(self) -> str:
        return printable(f"<Table of {len(self)} rows: {', '.join(self.columns)}>")
