"""Time zones and tiny durations as loading gives them, which saving has to know too."""

from __future__ import annotations

import datetime
import re
import zoneinfo

import numpy as np

from ._holders import AnyArray


def time_zone(name: str) -> datetime.tzinfo | None:
    """`None` if this system does not know it."""
    if name in ("UTC", "Z", "UTCLeapSeconds"):
        return datetime.UTC
    try:
        if offset := re.fullmatch(r"([+-])(\d\d?):?(\d\d)?", name):
            ahead = datetime.timedelta(hours=int(offset[2]), minutes=int(offset[3] or 0))
            return datetime.timezone(ahead if offset[1] == "+" else -ahead)
        return zoneinfo.ZoneInfo(name)
    except (KeyError, ValueError, OSError):
        return None


def below_nanoseconds(millis: AnyArray) -> AnyArray | None:
    """Durations in picoseconds or a finer unit, if they are whole numbers of it."""
    # A longer count could be whole by chance, since a double has only 53 bits.
    longest = 2**44
    present = ~np.isnan(millis)
    for unit, scale in (("ps", 1e9), ("fs", 1e12), ("as", 1e15)):
        exact = millis[present] * scale
        counts = np.rint(exact)
        if (abs(counts) < longest).all() and (abs(counts - exact) <= abs(counts) * 2**-51).all():
            ticks = np.full(millis.shape, "NaT", f"m8[{unit}]")
            ticks[present] = counts.astype(np.int64)
            return ticks
    return None
