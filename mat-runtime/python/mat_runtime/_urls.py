"""URLs, and keeping their passwords out of messages."""

from __future__ import annotations

import re
import sys
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager
from traceback import walk_tb
from typing import Any
from urllib.parse import urlsplit

_URL = re.compile(r"[a-zA-Z][\w+.-]+(::.*)?://|(?i:file):/")

# What fsspec's file systems call the details that change with a file's contents.
_REVISION_KEYS = frozenset(
    ("size", "etag", "crc", "generation", "mtime", "created", "updated", "lastmodified")
)


def is_url(location: object) -> bool:
    return isinstance(location, str) and ":/" in location and bool(_URL.match(location))


def file_path(url: str) -> str | None:
    """The path of a `file:` URL."""
    if not url.lower().startswith("file:/"):
        return None
    from urllib.request import url2pathname

    # A file has no query, so `?` is a letter of its name, or a wildcard.
    parts = urlsplit(url.replace("?", "%3F"), allow_fragments=False)
    host = "" if parts.netloc.lower() == "localhost" else parts.netloc
    # `file://server/share/run.mat` is how Windows writes a path on a network. Elsewhere it is a
    # relative path, as in fsspec.
    is_server = sys.platform == "win32" and re.fullmatch(r"\w[\w.-]*", host)
    return ("\\\\" if is_server else "") + url2pathname(host + parts.path)


def without_secrets(url: str) -> str:
    """Without the user, the password and the query, which may be a signature, of each link."""
    links = re.split(r"::(?=(?:\w+::)*[a-zA-Z][\w+.-]+://)", url)
    return "::".join(map(_public_part, links))


def _public_part(link: str) -> str:
    scheme, separator, rest = link.partition("://")
    if not separator:
        return link
    # A password that was not escaped may hold `/`, `?` or `#`, and so seem to end the host.
    if re.match(r"[^/?#@]*:.*@", rest, re.DOTALL):
        rest = rest.rpartition("@")[2]
    try:
        parts = urlsplit(f"//{rest}")
    except ValueError:
        return f"{scheme}://"
    return f"{scheme}://{parts.netloc.rpartition('@')[2]}{parts.path}"


@contextmanager
def hiding_secrets(location: object) -> Iterator[None]:
    """Replaces the errors of other libraries, which may quote any part of a URL's secrets."""
    try:
        yield
    except Exception as error:
        if not is_url(location) or not _passed_through_fsspec(error):
            raise
        if (shown := without_secrets(str(location))) == location:
            raise
        kind = next(each for each in type(error).__mro__ if each.__module__ == "builtins")
        status = f" with status {error.status}" if hasattr(error, "status") else ""
        reason = f"{type(error).__name__}{status}; its text is left out, as it may quote a secret"
        raise (kind if issubclass(kind, OSError) else OSError)(f"{shown}: {reason}") from None


def _passed_through_fsspec(error: Exception) -> bool:
    modules = (frame.f_globals.get("__name__", "") for frame, _ in walk_tb(error.__traceback__))
    # An ImportError names the package that the scheme needs.
    return not isinstance(error, ImportError) and any(name.startswith("fsspec") for name in modules)


def system_and_path(url: str, storage_options: Mapping[str, Any] | None) -> tuple[Any, str]:
    try:
        import fsspec
    except ImportError as error:
        raise ImportError("a URL needs fsspec: pip install fsspec") from error
    system, path = fsspec.core.url_to_fs(url, **(storage_options or {}))
    return system, path


@contextmanager
def opened(url: str, mode: str, storage_options: Mapping[str, Any] | None) -> Iterator[Any]:
    # A transaction belongs to the whole file system object, so a write gets its own.
    options = {**(storage_options or {}), **({"skip_instance_cache": True} if mode == "wb" else {})}
    with hiding_secrets(url), ExitStack() as stack:
        system, path = system_and_path(url, options)
        if mode == "wb":
            # Without this, closing the file after a failure would publish part of it.
            stack.enter_context(system.transaction)
        yield stack.enter_context(system.open(path, mode))


def revision(system: Any, path: str) -> list[tuple[str, str]]:
    """What a file system of fsspec tells now of a file's contents."""
    system.invalidate_cache(path)
    details = {re.sub("[-_]", "", key.lower()): item for key, item in system.info(path).items()}
    return sorted((key, str(item)) for key, item in details.items() if key in _REVISION_KEYS)
