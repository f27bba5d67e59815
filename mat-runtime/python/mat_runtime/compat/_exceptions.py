"""scipy's exceptions and warnings."""

import zlib
from typing import TypeVar

from .._errors import MatError


class MatReadError(Exception):
    """A file cannot be read."""


class MatWriteError(Exception):
    """A value cannot be written."""


class MatReadWarning(UserWarning):
    """A file holds something odd, such as two variables of one name."""


class MatWriteWarning(UserWarning):
    """A value was left out, because of its name."""


# For a bad file scipy raises one of several classes, depending on where it notices. These are all
# of them, so that the `except` of any program catches them.
class UnreadableError(MatReadError, MatError):
    """The input is no MAT-file, or exceeds a limit."""


class DamagedError(OSError, UnreadableError, TypeError, zlib.error):
    """The file is damaged or cut short."""

    __str__ = Exception.__str__


class UnwritableError(MatWriteError, MatError):
    """The format cannot hold a value."""


_Error = TypeVar("_Error", bound=MatError)


def recast(error: MatError, wanted: type[_Error]) -> _Error:
    other = wanted(*error.args)
    for name, value in vars(error).items():
        setattr(other, name, value)
    return other
