"""Says where a key of `memory`, `settlement` or a latch belongs, when it is written somewhere else."""

from collections.abc import Sequence

_SECTION_OF = {
    **dict.fromkeys(("previous", "at_first"), "memory"),
    **dict.fromkeys(
        ("mean", "accumulate", "total", "over", "since", "opening", "position", "latch"), "settlement"
    ),
}
_INSIDE_A_LATCH = ("when", "from", "for", "until", "renewed_while")
_BESIDE_A_LATCH = ("cite", "says", "mark", "only_with", "report", "quiet")


def misplaced_key_hint(key: str, path: Sequence[str]) -> str:
    """Returns a hint, or ''. The `path` to a node's keys is its verb, its section and its name."""
    match path:
        case ["add" | "replace", "settlement", _, "latch"] if key in _BESIDE_A_LATCH:
            return "It goes beside `latch`, and not inside it."
        case ["add" | "replace", "settlement", _] if key in _INSIDE_A_LATCH:
            return "It goes inside `latch`, as in `latch: {when: CONDITION, from: next_hour, for: 24 hours}`."
        case ["add" | "replace", _, name] if key == "report":
            return f"Only `settlement` values are reported. Add one with `mean: {name}` and `report: true`."
        case ["add" | "replace", _, name] if key in _SECTION_OF:
            return f"It is a key of the section `{_SECTION_OF[key]}`: move '{name}' there."
    return ""
