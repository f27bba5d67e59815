from collections.abc import Callable, Mapping, Sequence
from typing import Any, BinaryIO, final

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ._loading import Style
from ._saving import Rules, WriteOptions

__all__ = [
    "DEEPEST",
    "DYNAMIC_VALUE",
    "Drawing",
    "FoundSignals",
    "Opaque",
    "Reader",
    "Variable",
    "Written",
    "__version__",
    "run_command",
    "time_as",
    "write",
]

__version__: str
DEEPEST: int
DYNAMIC_VALUE: str

_Progress = Callable[[int, int | None], object]

@final
class Opaque:
    """A value that has no form in Python, such as a Java object. It can be saved as it was."""

    def __new__(cls, file: bytes) -> Opaque: ...
    @property
    def class_name(self) -> str: ...
    @property
    def shape(self) -> tuple[int, ...]: ...
    def __deepcopy__(self, _memo: object) -> Opaque: ...
    def _is_missing(self) -> bool: ...
    def _cell_classes(self) -> list[str]: ...
    def _columns(self) -> list[str] | None: ...
    def _arrow_stream(self) -> object: ...
    def _to_pandas(self, style: Style) -> pd.DataFrame: ...

@final
class Variable:
    name: str
    kind: str
    class_name: str
    dims: list[int]
    dtype: np.dtype[Any] | None
    is_global: bool
    is_complex: bool
    is_sparse: bool
    is_sequential: bool
    is_damaged: bool
    offset: int
    stored_size: int | None

@final
class FoundSignals:
    def list(self) -> Sequence[tuple[str, str, Sequence[int], dict[str, str]]]: ...
    def select(self, patterns: Sequence[str]) -> FoundSignals: ...
    def warnings(self) -> Sequence[str]: ...

@final
class Drawing:
    @staticmethod
    def of_samples(
        name: str, x: object, y: object, details: Sequence[tuple[str, str]], rules: Rules
    ) -> Drawing: ...
    def svg(self) -> str: ...
    def save(self, path: str) -> None: ...

@final
class Reader:
    def __new__(
        cls, source: str | bytes | BinaryIO, name: str | None, options: Mapping[str, object]
    ) -> Reader: ...
    @property
    def version(self) -> str: ...
    @property
    def is_stopped(self) -> bool: ...
    def fingerprint(self) -> int: ...
    def variables(self) -> list[Variable]: ...
    def check_list(self) -> None: ...
    def true_dims(self, index: int) -> list[int]: ...
    def header_text(self) -> bytes | None: ...
    def subsystem(self) -> NDArray[np.uint8] | None: ...
    def warnings(self) -> list[str]: ...
    def read(
        self,
        keys: Sequence[str | int] | None,
        style: Style,
        progress: _Progress | None = None,
        keep_tables: bool = False,
    ) -> list[tuple[str, Any]]: ...
    def find_signals(self) -> FoundSignals: ...
    def list_signals(self, found: FoundSignals) -> str: ...
    def read_signals(self, found: FoundSignals) -> list[tuple[Any, Any, list[tuple[str, Any]]]]: ...
    def read_signal_table(
        self, found: FoundSignals, merged: bool
    ) -> tuple[str, list[Any], list[tuple[str, str | None, Any, int]], tuple[Any, Any] | None]: ...
    def plot(
        self,
        names: Sequence[str],
        x: str | None = None,
        lines: bool = False,
        size: tuple[int, int] | None = None,
    ) -> Drawing: ...
    def page(self) -> str: ...
    def read_opaque(self, index: int) -> Opaque: ...

@final
class Written:
    def read(self, count: int) -> bytes: ...

def write(
    path: str | None,
    variables: Sequence[tuple[str, object, bool]],
    options: WriteOptions,
    rules: Rules,
    progress: _Progress | None = None,
) -> Written: ...
def time_as(time: np.datetime64 | np.timedelta64, subclass: type) -> Any: ...
def run_command(arguments: Sequence[str]) -> int: ...
