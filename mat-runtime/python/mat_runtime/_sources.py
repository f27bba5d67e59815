"""Where a file comes from, and where it goes: a path, bytes, a file object or a URL."""

from __future__ import annotations

import copy
import io
import os
import re
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager
from typing import IO, Any, TypedDict

from . import _core

SourceLike = str | os.PathLike[str] | bytes | bytearray | memoryview | IO[bytes] | io.IOBase
TargetLike = str | os.PathLike[str] | IO[bytes] | io.IOBase

# A smaller stream is read whole, which is quicker than calling back for each part.
_SMALL_STREAM = 256 << 10


class ReadOptions(TypedDict, total=False):
    """The keywords that every function which reads a file takes."""

    encoding: str | None
    """The encoding of 8-bit text, such as `gbk`. By default it is read as Latin-1."""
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
    for keyword in options.keys() - ReadOptions.__optional_keys__:
        raise TypeError(f"unexpected keyword argument {keyword!r}")
    return options


def is_url(location: object) -> bool:
    return isinstance(location, str) and bool(re.match(r"[a-zA-Z][\w+.-]+(::.*)?://", location))


def locate(given: Any) -> Any:
    """A path or a URL as `str`. Anything else stays as it is."""
    if isinstance(given, str | os.PathLike) and not hasattr(given, "read"):
        # A path of `universal_pathlib` is a URL, and may refuse `os.fspath`.
        text = str(given) if is_url(str(given)) else os.fsdecode(given)
        return text if is_url(text) else os.path.expanduser(text)
    if isinstance(given, io.TextIOBase):
        raise TypeError("a MAT-file is binary: open it with the mode 'rb' or 'wb'")
    return given


def name_of(location: object) -> str | None:
    name = location if isinstance(location, str) else getattr(location, "name", None)
    # A URL may hold a password or a signature, which do not belong in an error.
    if is_url(name):
        return re.sub(r"(?<=://)[^/@]*@|\?.*", "", str(name))
    return name if isinstance(name, str) else None


@contextmanager
def opened_url(url: str, mode: str, storage_options: Mapping[str, Any] | None) -> Iterator[Any]:
    try:
        import fsspec
    except ImportError as error:
        raise ImportError("a URL needs fsspec: pip install fsspec") from error
    # A transaction belongs to the whole file system object, so a write gets its own.
    options = {**(storage_options or {}), **({"skip_instance_cache": True} if mode == "wb" else {})}
    system, path = fsspec.core.url_to_fs(url, **options)
    with ExitStack() as stack:
        if mode == "wb":
            # Without this, closing the file after a failure would publish part of it.
            stack.enter_context(system.transaction)
        yield stack.enter_context(system.open(path, mode))


def local_path(location: object) -> str | None:
    """The path, if `location` is one or is a `file://` URL."""
    if isinstance(location, str) and location.startswith("file://"):
        return location.removeprefix("file://")
    return location if isinstance(location, str) and not is_url(location) else None


@contextmanager
def opened(location: Any, options: Mapping[str, Any]) -> Iterator[_core.Reader]:
    """A reader of what `locate` gave. A file object is read from its start, and left open."""
    options, name = dict(options), name_of(location)
    storage_options = options.pop("storage_options", None)
    with ExitStack() as stack:
        if (path := local_path(location)) is not None:
            location = path
        elif isinstance(location, str):
            location = _seekable(stack.enter_context(opened_url(location, "rb", storage_options)))
        elif hasattr(location, "read"):
            location = _seekable(location)
        elif type(location).__name__ == "OpenFile":
            # What `fsspec.open` gives, outside a `with` block.
            location = _seekable(stack.enter_context(copy.copy(location)))
        elif isinstance(location, bytes | bytearray | memoryview):
            location = bytes(location)
        else:
            found = type(location).__qualname__
            raise TypeError(f"expected a path, a URL, bytes or a file object, not {found}")
        yield _core.Reader(location, name, options)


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
