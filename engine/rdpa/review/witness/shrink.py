"""Makes a sketch as small and as round as it can be while it still shows what it was found for."""

from collections.abc import Callable, Iterator
from copy import deepcopy
from typing import Any

from rdpa.review.witness.sketch import FLEET, Sketch

_Path = tuple[str | int, ...]


def shrink(sketch: Sketch, still_shows: Callable[[Sketch], bool]) -> Sketch:
    """Ends, since each edit drops a part, puts back the usual value, or leaves a number with fewer digits."""
    before = None
    while sketch != before:
        before = sketch
        # Whole rows go before their keys, and the last first, so that the paths still to come stay right.
        for path in sorted(_paths(sketch), key=len):
            sketch = next(filter(still_shows, _simpler(sketch, path)), sketch)
    return sketch


def _paths(value: Any, path: _Path = ()) -> Iterator[_Path]:
    keys = value if isinstance(value, dict) else range(len(value)) if isinstance(value, list) else ()
    for key in reversed(list(keys)):
        yield (*path, key)
        yield from _paths(value[key], (*path, key))


def _at(value: Any, path: _Path) -> Any:
    try:
        for key in path:
            value = value[key]
    except (LookupError, TypeError):
        return None  # it may have gone with an earlier edit
    return value


def _simpler(sketch: Sketch, path: _Path) -> Iterator[Sketch]:
    """A case with no fleet, half a demand curve or only zeros would be smaller, but harder to believe."""
    value, is_fleets = _at(sketch, path), _at(sketch, (*path[:2], "name")) == FLEET["name"]
    if is_fleets and len(path) == 3 and path[2] in FLEET and value != FLEET[str(path[2])]:
        yield _with(sketch, path, FLEET[str(path[2])])
    if path == ("gtbd_mw",) and value != FLEET["output"]:
        yield _with(sketch, path, FLEET["output"])
    if value is None or (is_fleets and (len(path) == 2 or path[2] in FLEET)):
        return
    if not (path[0] == "demand_curves" and len(path) > 2):
        yield from (_without(sketch, path[:-1], keys) for keys in _groups(_at(sketch, path[:-1]), path[-1]))
    if isinstance(value, int | float) and not isinstance(value, bool):
        rounder = dict.fromkeys(float(f"{value:.{digits}g}") for digits in (1, 2, 3))
        yield from (_with(sketch, path, each) for each in rounder if each != value)


def _groups(holder: Any, key: str | int) -> Iterator[list[str | int]]:
    """Keys such as `soc.mwh` and `soc.max_mwh` can go only together."""
    if isinstance(key, str) and "." in key:
        yield [other for other in holder if other.startswith(key.rpartition(".")[0] + ".")]
    yield [key]


def _with(sketch: Sketch, path: _Path, value: Any) -> Sketch:
    edited = deepcopy(sketch)
    _at(edited, path[:-1])[path[-1]] = value
    return edited


def _without(sketch: Sketch, holder: _Path, keys: list[str | int]) -> Sketch:
    edited = deepcopy(sketch)
    for key in keys:
        del _at(edited, holder)[key]
    return edited
