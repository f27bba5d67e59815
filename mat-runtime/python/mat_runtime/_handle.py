"""A file that lazy values share, and that can be opened again: elsewhere, or after Ctrl-C."""

from __future__ import annotations

import functools
import io
import os
import uuid
from collections.abc import Iterator, Mapping
from contextlib import AbstractContextManager, ExitStack, contextmanager
from typing import Any, NamedTuple

from . import _core, _sources, _urls
from ._errors import MatError, build


class _State(NamedTuple):
    """Tells the file that was first opened from any that has taken its place."""

    revision: object
    fingerprint: int


@functools.lru_cache(maxsize=max(os.cpu_count() or 1, 4))
def _cache_for(identity: str) -> _core.SliceCache:
    """For the files that were last opened for one read, as by each thread of Dask."""
    return _core.SliceCache()


class Handle:
    """Until `keep_open` is called, each read opens the file anew, so that none stays open."""

    def __init__(
        self,
        location: Any,
        options: Mapping[str, Any],
        name: str | None = None,
        state: _State | None = None,
    ) -> None:
        self.name = name or _sources.name_of(location)
        self.location = _sources.lasting(location)
        self.options = options
        self.closed = False
        self._state = state
        self._reader: _core.Reader | None = None
        self._resources = ExitStack()
        self._process = os.getpid()
        # The library itself watches a file that it has opened by its path.
        is_path = _sources.local_path(self.location) is not None
        self._needs_no_watching = is_path or isinstance(self.location, bytes)

    @property
    def _shares_position(self) -> bool:
        """Whether it reads the caller's file object, through that one's position."""
        return hasattr(self.location, "read")

    def keep_open(self) -> _core.Reader:
        self._reader, self._process = self._resources.enter_context(self._opened()), os.getpid()
        return self._reader

    @contextmanager
    def _opened(self) -> Iterator[_core.Reader]:
        revision = self._revision()
        with _sources.opened(self.location, self.options, self.name) as reader:
            if not isinstance(self.location, bytes):
                state = _State(revision, reader.fingerprint())
                self._state = self._state or state
                self._require(state == self._state)
            yield reader

    def reader(self) -> AbstractContextManager[_core.Reader]:
        if self.closed:
            raise ValueError("the file is closed; read its arrays inside the `with` block")
        if self._needs_no_watching and self._reader is not None and not self._reader.is_stopped:
            return self._reader
        return self._watched_reader()

    @contextmanager
    def _watched_reader(self) -> Iterator[_core.Reader]:
        is_forked = self._process != os.getpid()
        if is_forked and self._shares_position:
            raise ValueError(
                "a forked process would share the position of this file object with its parent; "
                "open the file again, or give its path"
            )
        with _urls.hiding_secrets(self.location), ExitStack() as stack:
            if self._reader is None and not isinstance(self.location, bytes):
                reader = stack.enter_context(self._opened())
                # The name of a URL lacks its query, which may tell two files apart.
                place = self.location if isinstance(self.location, str) else self.name
                reader.share_cache(_cache_for(repr((place, self._state, self.options))))
            # A forked process cannot use its parent's connections.
            elif (
                self._reader is None
                or self._reader.is_stopped
                or (is_forked and _sources.is_remote(self.location))
            ):
                reader = self.keep_open()
            else:
                reader = self._reader
            try:
                yield reader
            except MatError:
                self._require_unchanged(reader)
                raise
            self._require_unchanged(reader)

    def _revision(self) -> object:
        return _sources.revision(self.location, self.options.get("storage_options"))

    def _require_unchanged(self, reader: _core.Reader) -> None:
        """After a read."""
        if self._state is not None:
            self._require(self._revision() == self._state.revision)
            # A second write in one tick of the clock would leave a local file's time as it is.
            if not isinstance(self.location, str) and not hasattr(self.location, "fs"):
                self._require(reader.fingerprint() == self._state.fingerprint)

    def _require(self, is_unchanged: bool) -> None:
        if not is_unchanged:
            message = f"{self.name or 'the file'} has changed since it was opened; open it again"
            raise build("Io", message, self.name, None, None, None) from None

    def close(self) -> None:
        self.closed, self._reader = True, None
        self._resources.close()

    def detached(self) -> Handle:
        """A handle that outlives this one. Two would race for one position, so then it is this."""
        if self._shares_position:
            return self
        return Handle(self.location, self.options, self.name, self._state)

    def release(self) -> None:
        """Closes the file, unless the values that were detached from it still need this handle."""
        if not self._shares_position:
            self.close()

    def version_token(self) -> object:
        """Equal for two handles only if their files have the same content."""
        if not isinstance(self.location, str):
            return uuid.uuid4().hex
        return self.location, self._state, repr(self.options)

    def __reduce__(self) -> tuple[Any, ...]:
        if not self._shares_position and not isinstance(self.location, _sources.Descriptor):
            return Handle, (self.location, self.options, self.name, self._state)
        # The name of a file object need not lead to it, so its bytes go along.
        with self.detached().reader():
            stream: io.IOBase = self.location if self._shares_position else self.location.cursor()
            stream.seek(0)
            return Handle, (bytes(stream.read()), self.options, self.name)
