"""A file that lazy values share, and that can be opened again: elsewhere, or after Ctrl-C."""

from __future__ import annotations

import io
import os
import uuid
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager
from typing import Any

from . import _core, _sources


class Handle:
    """Until `keep_open` is called, each read opens the file anew, so that none stays open."""

    def __init__(self, location: Any, options: Mapping[str, Any]) -> None:
        path = _sources.local_path(location)
        # The working directory may change before a read.
        self.location = location if path is None else os.path.abspath(path)
        self.options = options
        self.closed = False
        self._reader: _core.Reader | None = None
        self._resources = ExitStack()
        self._process = os.getpid()

    def keep_open(self) -> _core.Reader:
        opening = _sources.opened(self.location, self.options)
        self._reader, self._process = self._resources.enter_context(opening), os.getpid()
        return self._reader

    @contextmanager
    def reader(self) -> Iterator[_core.Reader]:
        if self.closed:
            raise ValueError("the file is closed; read its arrays inside the `with` block")
        if self._reader is None:
            with _sources.opened(self.location, self.options) as reader:
                yield reader
        # A forked process cannot use its parent's connections.
        elif self._reader.is_stopped or (
            self._process != os.getpid() and _sources.is_url(self.location)
        ):
            yield self.keep_open()
        else:
            yield self._reader

    def close(self) -> None:
        self.closed, self._reader = True, None
        self._resources.close()

    def detached(self) -> Handle:
        """A handle that outlives this one. A file object cannot be opened again, so it stays."""
        location = self._portable_location()
        return self if hasattr(location, "read") else Handle(location, self.options)

    def release(self) -> None:
        """Closes the file, unless the values that were detached from it still need this handle."""
        if self.detached() is not self:
            self.close()

    def version_token(self) -> object:
        """Equal for two handles only if their files have the same content."""
        if (path := _sources.local_path(self.location)) is None:
            return uuid.uuid4().hex
        status = os.stat(path)
        return path, status.st_ino, status.st_size, status.st_mtime_ns, repr(self.options)

    def __reduce__(self) -> tuple[Any, ...]:
        return Handle, (self._portable_location(), self.options)

    def _portable_location(self) -> Any:
        stream = self.location
        if isinstance(stream, io.BufferedReader | io.FileIO) and isinstance(stream.name, str):
            return stream.name
        return bytes(stream) if isinstance(stream, memoryview) else stream
