"""The names that MATLAB shows for what an object stores deeper down, such as `sys.A`.

Each stands for a stored value, which reading and assigning find anew by its path.
"""

from __future__ import annotations

import zlib
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

import numpy as np

from ._holders import assigned, fitted, numbers_of

if TYPE_CHECKING:
    from ._types import Object

Path = tuple[Any, ...]

_DEEPEST = 6


def _opened(holder: Any) -> Any:
    """What is indexed to go into `holder`."""
    return vars(holder) if hasattr(type(holder), "_paths") else holder


def _parts(holder: Any) -> Iterator[tuple[Any, Any]]:
    holder = _opened(holder)
    if isinstance(holder, dict):
        yield from holder.items()
    elif isinstance(holder, np.ndarray) and holder.dtype == object:
        yield from np.ndenumerate(holder)


def locate(owner: Object) -> dict[str, Path]:
    """The path of each member that is stored, just after loading."""
    if owner.class_name == "timeseries":
        return _of_time_series(owner)
    paths: dict[str, Path] = {}
    wanted: dict[int, list[str]] = {}
    for name, value in owner._members.items():
        wanted.setdefault(id(value), []).append(name)
    level: list[tuple[Path, Any]] = [((), owner)]
    seen = {id(owner)}
    for _ in range(_DEEPEST):
        if len(paths) == len(owner._members):
            break
        level = [((*path, key), part) for path, holder in level for key, part in _parts(holder)]
        for path, part in level:
            for name in wanted.get(id(part), ()):
                if not _is_interned(part) or str(path[-1]).strip("_").lower() == name.lower():
                    paths.setdefault(name, path)
        unseen = {id(part): (path, part) for path, part in level if id(part) not in seen}
        seen.update(unseen)
        level = list(unseen.values())
    return paths


def _is_interned(value: object) -> bool:
    """Whether equal values in other places may be the same object."""
    return value is None or isinstance(value, np.bool_ | str)


def follow(owner: Object, path: Path) -> Any:
    value: Any = owner
    for key in path:
        value = _opened(value)[key]
    return value


def assign(owner: Object, name: str, value: Any) -> None:
    old = getattr(owner, name)
    # A model needs doubles, also where NumPy would make integers.
    if (dtype := numbers_of(old)) is not None and dtype.kind in "fc":
        is_integers = isinstance(value, np.ndarray) and value.dtype.kind in "iu"
        if is_integers or isinstance(value, list | tuple | range):
            numbers = fitted(value.tolist() if is_integers else value, dtype)
            value = value if numbers is None else numbers
        if isinstance(value, np.ndarray) and value.ndim == 1 and np.shape(old)[1:] == (1,):
            value = value[:, np.newaxis]
    if (path := owner._paths.get(name)) is not None:
        _opened(follow(owner, path[:-1]))[path[-1]] = value
    elif owner.class_name != "timeseries":
        raise AttributeError(f"{name!r} is worked out from the properties in vars(); change those")
    owner._members[name] = assigned(old, value)


def _of_time_series(series: Object) -> dict[str, Path]:
    """Regular times and streamed samples are worked out, so they have no path."""
    paths: dict[str, Path] = {}
    places = [("Time", ("TimeInfo", "Time_")), ("Time", ("Time_",)), ("Data", ("Data_",))]
    for name, path in places:
        try:
            stored = follow(series, path)
        except (LookupError, TypeError, ValueError):
            continue
        if numbers_of(stored) is not None and stored.shape == np.shape(series._members[name]):
            paths.setdefault(name, path)
    series._members.update({name: follow(series, path) for name, path in paths.items()})
    series._digests = _digests(series._members, paths)
    return paths


def _digests(members: dict[str, Any], paths: dict[str, Path]) -> dict[str, object]:
    def digest(name: str) -> object:
        array = np.asarray(members[name])
        is_stored = name == "Data" and name in paths
        return array.shape, is_stored or zlib.crc32(np.ravel(array, "F").view(np.uint8).data)

    return {name: digest(name) for name in ("Time", "Data")}


def store_changes(series: Object) -> None:
    """Brings the properties of a timeseries into line with its `Time` and `Data`."""
    members = {"Time": series.Time, "Data": series.Data}
    digests = _digests(members, series._paths)
    if digests == series._digests:
        return
    times, shape = np.array(members["Time"], float).reshape(-1, 1), np.shape(members["Data"])
    if len(times) != 1 and len(times) not in (*shape[:1], *shape[-1:]):
        raise ValueError(f"Time has {len(times)} elements, but the shape of Data is {shape}")
    if digests["Time"] != series._digests["Time"]:
        steps = np.diff(times, axis=0)
        if not (steps >= 0).all():
            raise ValueError("the Time of a timeseries cannot fall, or be NaN")
        none = np.zeros((0, 0))
        vars(series.TimeInfo).update(Time_=times, Start_=none, Increment_=none)
        vars(series.TimeInfo).update(Length=float(len(times)), DuplicateTimes=not steps.all())
        vars(series)["Time_"] = none
        series._paths = {name: path for name, path in series._paths.items() if name != "Time"}
        series._members["Time"] = members["Time"]
    if "Data" not in series._paths and digests["Data"] != series._digests["Data"]:
        vars(series).update(Data_=members["Data"], Storage_=np.zeros((0, 0)))
        vars(series.TimeInfo)["Length"] = float(len(times))
        series._paths = {**series._paths, "Data": ("Data_",)}
    series._digests = _digests(members, series._paths)
