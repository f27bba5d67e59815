"""Where a file comes from, and where it goes: a path, bytes, a file object or a URL."""

from __future__ import annotations

import copy
import io
import os
import stat
import sys
import weakref
from collections.abc import Iterator, Mapping
from contextlib import AbstractContextManager, contextmanager
from typing import IO, Any, TypedDict

from . import _core, _urls
from ._urls import is_url

SourceLike = str | os.PathLike[str] | bytes | bytearray | memoryview | IO[bytes] | io.IOBase
TargetLike = str | os.PathLike[str] | IO[bytes] | io.IOBase

# A smaller stream is read whole, which is quicker than calling back for each part.
_SMALL_STREAM = 256 << 10


class ReadOptions(TypedDict, total=False):
    """The keywords that every function which reads a file takes."""

    encoding: str | None
    """The encoding of 8-bit text, such as `gbk`. By default it is UTF-8, or else Latin-1."""
    salvage: bool
    """Reads what is intact in a damaged file, with a warning for each loss."""
    storage_options: Mapping[str, Any] | None
    """Passed to fsspec for a URL."""
    threads: int | None
    """By default, one for each core."""
    max_bytes: int | None
    max_depth: int | None
    max_elements: int | None
    max_fill: int | None
    max_objects: int | None


def checked(options: ReadOptions) -> ReadOptions:
    for keyword in options:
        if keyword not in ReadOptions.__optional_keys__:
            raise TypeError(f"unexpected keyword argument {keyword!r}")
    return options


def locate(given: Any) -> Any:
    """A path or a URL as `str`. Anything else stays as it is."""
    if hasattr(given, "__fspath__") and not hasattr(given, "read"):
        # A path of `universal_pathlib` is a URL, and may refuse `os.fspath`.
        given = str(given) if is_url(str(given)) else os.fsdecode(given)
    if isinstance(given, str):
        return os.path.expanduser(given) if given.startswith("~") else given
    if isinstance(given, io.TextIOBase):
        raise TypeError("a MAT-file is binary: open it with the mode 'rb' or 'wb'")
    return given


def name_of(location: object) -> str | None:
    """What messages call it."""
    name = location if isinstance(location, str) else getattr(location, "name", None)
    if not isinstance(name, str):
        return None
    return _urls.without_secrets(name) if is_remote(name) else name


def local_path(location: object) -> str | None:
    """The path, if `location` is one or is a `file:` URL."""
    if not isinstance(location, str):
        return None
    return _urls.file_path(location) if is_url(location) else location


def is_remote(location: object) -> bool:
    """Whether fsspec opens it."""
    return _is_unopened(location) or (is_url(location) and local_path(location) is None)


def _is_unopened(location: object) -> bool:
    """Whether it is what `fsspec.open` gives, outside a `with` block."""
    return type(location).__name__ == "OpenFile"


def lasting(location: Any) -> Any:
    """`location` in a form that gives the same file later, as far as there is one."""
    if (path := local_path(location)) is not None:
        # The working directory may change. On Windows, each drive has one.
        if sys.platform == "win32":
            return os.path.abspath(path)
        # `abspath` would drop `link/..` without following it.
        return path if os.path.isabs(path) else os.path.join(os.getcwd(), path)
    if isinstance(location, bytearray | memoryview):
        return bytes(location)
    if type(location) is io.BytesIO:
        return location.getvalue()
    if not hasattr(location, "read"):
        return location
    stream = _seekable(location)
    is_buffered = type(stream) in (io.BufferedReader, io.BufferedRandom)
    if type(stream.raw if is_buffered else stream) is io.FileIO and hasattr(os, "pread"):
        stream.flush()
        return Descriptor(stream.fileno())
    return stream


class Descriptor:
    """An open file that any thread or forked process can read, also after its owner closed it."""

    def __init__(self, number: int) -> None:
        self.number = os.dup(number)
        weakref.finalize(self, os.close, self.number)

    def cursor(self) -> io.RawIOBase:
        return _Cursor(self)


class _Cursor(io.RawIOBase):
    def __init__(self, file: Descriptor) -> None:
        self._file, self._position = file, 0

    def seek(self, offset: int, whence: int = os.SEEK_SET) -> int:
        end = os.fstat(self._file.number).st_size if whence == os.SEEK_END else 0
        self._position = offset + (self._position if whence == os.SEEK_CUR else end)
        return self._position

    def readinto(self, buffer: Any) -> int:
        data = os.pread(self._file.number, len(buffer), self._position)
        buffer[: len(data)] = data
        self._position += len(data)
        return len(data)


def revision(location: Any, storage_options: Mapping[str, Any] | None) -> object:
    """What the system tells now of the contents behind a URL or a file object, if anything."""
    if isinstance(location, str | bytes):
        if not is_remote(location):
            return None
        with _urls.hiding_secrets(location):
            return _urls.revision(*_urls.system_and_path(str(location), storage_options))
    if getattr(location, "fs", None) is not None and getattr(location, "path", None):
        return _urls.revision(location.fs, location.path)
    try:
        status = os.fstat(
            location.number if isinstance(location, Descriptor) else location.fileno()
        )
    except (AttributeError, OSError):
        return None
    return (status.st_size, status.st_mtime_ns) if stat.S_ISREG(status.st_mode) else None


def opened(
    location: Any, options: Mapping[str, Any], name: str | None = None
) -> AbstractContextManager[_core.Reader]:
    """A reader of what `locate` gave. A file object is read from its start, and left open."""
    if (path := local_path(location)) is not None:
        return _core.Reader(path, name or location, options)
    name = name or name_of(location)
    if isinstance(location, str):
        connection = _urls.opened(location, "rb", options.get("storage_options"))
        return _reader_within(connection, name, options)
    if isinstance(location, Descriptor):
        return _core.Reader(location.cursor(), name, options)
    if hasattr(location, "read"):
        return _core.Reader(_seekable(location), name, options)
    if _is_unopened(location):
        return _reader_within(copy.copy(location), name, options)
    if isinstance(location, bytes | bytearray | memoryview):
        return _core.Reader(bytes(location), name, options)
    found = type(location).__qualname__
    raise TypeError(f"expected a path, a URL, bytes or a file object, not {found}")


@contextmanager
def _reader_within(
    connection: AbstractContextManager[Any], name: str | None, options: Mapping[str, Any]
) -> Iterator[_core.Reader]:
    with connection as stream:
        yield _core.Reader(_seekable(stream), name, options)


def _seekable(stream: Any) -> Any:
    """`stream`, or all its bytes if seeking in it is impossible, slow or not worth the calls."""
    try:
        stream.seek(0)
        # Seeking back in a compressed stream starts it again.
        if type(stream).__module__ not in ("gzip", "bz2", "lzma", "zipfile", "compression.zstd"):
            stream.seek(0, os.SEEK_END)
            size = stream.tell()
            stream.seek(0)
            if size > _SMALL_STREAM:
                return stream
    except (AttributeError, OSError, ValueError, TypeError):
        pass
    return bytes(stream.read())


def deliver(written: _core.Written, stream: Any, skip: int = 0) -> None:
    """Copies a complete file to a stream, apart from its first `skip` bytes."""
    written.read(skip)
    while block := written.read(4 << 20):
        # An unbuffered stream may take only a part.
        while isinstance(count := stream.write(block), int) and 0 < count < len(block):
            block = block[count:]
