"""A progress bar on `sys.stderr`, which also shows in a notebook."""

import sys
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from pathlib import PurePath

from ._errors import printable
from ._sources import name_of

Progress = Callable[[int, int | None], object]
"""Gets the bytes of the file that are done, and their total if that is known."""

_WIDTH = 24
_SILENT = nullcontext()


def reporting(
    progress: bool | Progress, location: object
) -> AbstractContextManager[Progress | None]:
    """The callback for the keyword `progress`."""
    if callable(progress):
        return nullcontext(progress)
    if not progress:
        return _SILENT
    return _bar(printable(PurePath(name_of(location) or "").name))


@contextmanager
def _bar(label: str) -> Iterator[Progress]:
    steps, size = 0, 0

    def draw(bar: str, share: str) -> None:
        print(f"\r|{bar:{_WIDTH}}| {share:>4} {size / 1e6:.1f} MB {label}", end="", file=sys.stderr)
        sys.stderr.flush()

    def advance(done: int, total: int | None) -> None:
        nonlocal steps, size
        steps, size = steps + 1, done
        if total is None:
            draw(" " * (steps % (_WIDTH - 3)) + "####", "")
        else:
            # Decoding goes on after the last byte is read.
            draw("#" * (_WIDTH * done // total), f"{min(100 * done // total, 99)}%")

    try:
        yield advance
        draw("#" * _WIDTH, "100%")
    finally:
        if steps:
            print(file=sys.stderr)
