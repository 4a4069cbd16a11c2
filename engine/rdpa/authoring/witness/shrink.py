"""Drops a candidate's parts and rounds its numbers, for as long as it still shows the difference."""

from collections.abc import Callable, Iterator
from copy import deepcopy
from typing import Any

from rdpa.authoring.witness.candidate import FLEET, Candidate

_EditPath = tuple[str | int, ...]


def shrink(candidate: Candidate, still_shows: Callable[[Candidate], bool]) -> Candidate:
    """Simplifies the candidate until no edit leaves the difference showing.

    The loop ends, since each edit drops a part, restores a usual value, or shortens a number.
    """
    before = None
    while candidate != before:
        before = candidate
        # Whole rows go before their keys, and the last first, so that the paths still to come stay right.
        for path in sorted(_paths(candidate), key=len):
            candidate = next(filter(still_shows, _simplifications(candidate, path)), candidate)
    return candidate


def _paths(value: Any, path: _EditPath = ()) -> Iterator[_EditPath]:
    keys = value if isinstance(value, dict) else range(len(value)) if isinstance(value, list) else ()
    for key in reversed(list(keys)):
        yield (*path, key)
        yield from _paths(value[key], (*path, key))


def _value_at(value: Any, path: _EditPath) -> Any:
    try:
        for key in path:
            value = value[key]
    except (LookupError, TypeError):
        return None  # it may have gone with an earlier edit
    return value


def _simplifications(candidate: Candidate, path: _EditPath) -> Iterator[Candidate]:
    """Yields the edits to try at `path`. To stay realistic, the fleet and whole demand curves are kept."""
    value, parent = _value_at(candidate, path), _value_at(candidate, path[:-1])
    is_in_fleet = _value_at(candidate, (*path[:2], "name")) == FLEET["name"]
    if is_in_fleet and len(path) == 3 and path[2] in FLEET and value != FLEET[str(path[2])]:
        yield _with_value(candidate, path, FLEET[str(path[2])])
    if path == ("gtbd_mw",) and value != FLEET["output"]:
        yield _with_value(candidate, path, FLEET["output"])
    if value is None or (is_in_fleet and (len(path) == 2 or path[2] in FLEET)):
        return
    if not (path[0] == "demand_curves" and len(path) > 2):
        yield from (_without_keys(candidate, path[:-1], keys) for keys in _keys_to_drop(parent, path[-1]))
    if path[:-1] == ("resources",) and "gtbd_mw" in candidate:
        # A unit that only keeps the run from shortage can go, if as much Load goes with it.
        less_load = _with_value(candidate, ("gtbd_mw",), max(candidate["gtbd_mw"] - value.get("hsl", 0), 0))
        yield _without_keys(less_load, path[:-1], [path[-1]])
    if isinstance(value, int | float) and not isinstance(value, bool):
        rounder = dict.fromkeys(float(f"{value:.{digits}g}") for digits in (1, 2, 3))
        yield from (_with_value(candidate, path, rounded) for rounded in rounder if rounded != value)


def _keys_to_drop(parent: Any, key: str | int) -> Iterator[list[str | int]]:
    """Yields the key's whole group first, since keys such as `soc.mwh` and `soc.max_mwh` go together."""
    if isinstance(key, str) and "." in key:
        yield [other for other in parent if other.startswith(key.rpartition(".")[0] + ".")]
    yield [key]


def _with_value(candidate: Candidate, path: _EditPath, value: Any) -> Candidate:
    edited = deepcopy(candidate)
    _value_at(edited, path[:-1])[path[-1]] = value
    return edited


def _without_keys(candidate: Candidate, parent: _EditPath, keys: list[str | int]) -> Candidate:
    edited = deepcopy(candidate)
    for key in keys:
        del _value_at(edited, parent)[key]
    return edited
