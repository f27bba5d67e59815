"""Exceptions and warnings."""

import ctypes
import os
import sys
import warnings
from types import FrameType

_PACKAGE = os.path.dirname(__file__) + os.sep


class MatError(ValueError):
    """A file is damaged or exceeds a limit, or a value cannot be read or saved.

    An `OSError` or a `KeyError` from this package has the same four attributes.
    """

    kind: str = "InvalidInput"
    """NotMatFile, Damaged, Unsupported, Limit, Mismatch or InvalidInput; Io if the file changed."""
    filename: str | None = None
    """The file, if it has a name."""
    path: str | None = None
    """The value concerned, such as `runs(3).name`."""
    offset: int | None = None
    """Where the fault is in the file, or the compressed variable that holds it."""


class MatWarning(UserWarning):
    """A read guessed at something, tolerated an oddity, or could not convert a value."""


def build(
    kind: str,
    message: str,
    filename: str | None,
    path: str | None,
    offset: int | None,
    system: tuple[type[Exception], int | None] | None,
) -> Exception:
    """The exception for an error of the Rust library. `system` is its class and code."""
    error: Exception
    if system is None:
        error = KeyError(message) if kind == "NotFound" else MatError(message)
    elif system[1] is None:
        error = system[0](message)
    elif sys.platform == "win32":
        # Python finds `errno` and the class from the code of Windows.
        error = OSError(0, ctypes.FormatError(system[1]), filename, system[1])
    else:
        error = OSError(system[1], os.strerror(system[1]), filename)
    vars(error).update(kind=kind, filename=filename, path=path, offset=offset)
    return error


def as_key_error(error: MatError) -> KeyError:
    """For a path that is malformed, or that does not suit the value."""
    missing = KeyError(str(error))
    vars(missing).update(vars(error))
    return missing


def located(error: BaseException, path: str) -> BaseException:
    """`error`, saying which value was being saved or loaded."""
    longest = 200
    shown = printable(path if len(path) <= longest else f"{path[:100]}…{path[-100:]}")
    if type(error) in (TypeError, ValueError, OverflowError, MatError):
        error.args = (f"{shown}: {error}",)
    elif isinstance(error, Exception):
        error.add_note(f"while saving {shown}")
    vars(error).update(path=path, offset=None)
    return error


def printable(text: str) -> str:
    """Text from a file, escaped if it could steer a terminal."""
    return text if text.isprintable() else repr(text)[1:-1]


def warn(message: str, category: type[Warning] = MatWarning) -> None:
    """Warns at the first caller outside this package."""
    frame: FrameType | None = sys._getframe()
    level = 1
    while frame is not None and frame.f_code.co_filename.startswith(_PACKAGE):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, category, stacklevel=level)


def pass_on(messages: list[str]) -> None:
    """Warns of the first few things that the Rust library tolerated."""
    most = 5
    for message in messages[:most]:
        warn(message)
    if len(messages) > most:
        warn(f"and {len(messages) - most} more; `mat check` lists them")
