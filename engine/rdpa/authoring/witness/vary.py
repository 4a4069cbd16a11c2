"""Variations on a candidate that came near to being a witness."""

from rdpa.authoring.witness.candidate import FLEET, Candidate, CandidateRow
from rdpa.authoring.witness.generate import (
    ALWAYS_SET,
    make_valid,
    random_candidate,
    random_fleet,
    random_line,
)
from rdpa.authoring.witness.random_values import RandomValues
from rdpa.case.layout import ROWS
from rdpa.common.fields import RESOURCE_FIELDS


def vary(rng: RandomValues, parent: Candidate) -> Candidate:
    edit = rng.pick((_with_parts_of_another, _with_fewer_parts, _with_other_fields, _on_another_grid))
    return edit(rng, parent)


def _with_other_fields(rng: RandomValues, parent: Candidate) -> Candidate:
    """Sets a few of the fields that are read nearest to the changes."""
    fleet, *units = parent["resources"]
    weights = {name: rng.hints.fields.get(name, 0.0) for name in RESOURCE_FIELDS if name not in ALWAYS_SET}

    def reset(row: CandidateRow) -> CandidateRow:
        names = (name for name, weight in weights.items() if rng.chance(weight**2 / 2))
        return make_valid(rng, row | {name: rng.value(name, RESOURCE_FIELDS[name]) for name in names})

    return parent | {"resources": [fleet, *map(reset, units)]}


def _on_another_grid(rng: RandomValues, parent: Candidate) -> Candidate:
    """Changes the fleet's offer and the line, since a change to a unit shows only where it is marginal."""
    fleet, *units = parent["resources"]
    return parent | {
        "gtbd_mw": FLEET["output"],
        "resources": [fleet | {"offer": random_fleet(rng, [])["offer"]}, *units],
        "constraints": [random_line(rng, "LINE_1", units)],
    }


def _with_parts_of_another(rng: RandomValues, parent: Candidate) -> Candidate:
    """Takes a few parts from a new random candidate, or drops them if that candidate lacks them."""
    fresh, odds = random_candidate(rng), rng.pick((0.1, 0.2, 0.4))

    def mix(old: Candidate, new: Candidate, fixed: tuple[str, ...] = ()) -> Candidate:
        sources = {key: new if key not in fixed and rng.chance(odds) else old for key in old | new}
        return {key: source[key] for key, source in sources.items() if key in source}

    child = mix(parent, fresh, tuple(ROWS))
    for key in ROWS:
        child[key] = []
        olds = {row.get("name", at): row for at, row in enumerate(parent.get(key, ()))}
        news = {row.get("name", at): row for at, row in enumerate(fresh.get(key, ()))}
        for old, new in ((olds.get(name), news.get(name)) for name in olds | news):
            if not (old and new):
                child[key] += [old or new] if rng.chance(odds) == (old is None) else []
            elif key != "resources":
                child[key].append(mix(old, new))
            elif old["kind"] == new["kind"]:
                child[key].append(make_valid(rng, mix(old, new, ("hsl", "lsl"))))
            else:
                child[key].append(new if rng.chance(odds) else old)
    return child


def _with_fewer_parts(rng: RandomValues, parent: Candidate) -> Candidate:
    """Drops some rows and optional keys, any of which may be masking a change."""
    child, odds = dict(parent), rng.pick((0.15, 0.3, 0.5))
    for key, section in ROWS.items():
        needed = {*section.required, *ALWAYS_SET}
        child[key] = [
            {field: value for field, value in row.items() if field in needed or not rng.chance(odds)}
            for row in parent.get(key, ())
            if row.get("name") == FLEET["name"] or not rng.chance(odds / 2)
        ]
    return child | {"resources": [make_valid(rng, row) for row in child["resources"]]}
