"""Variations on a sketch that came near to being a witness."""

from rdpa.case.layout import ROWS
from rdpa.common.fields import RESOURCE_FIELDS
from rdpa.review.witness.dice import Dice
from rdpa.review.witness.generate import ALWAYS_SET, completed, random_fleet, random_line, random_sketch
from rdpa.review.witness.sketch import FLEET, Sketch


def varied(dice: Dice, parent: Sketch) -> Sketch:
    return dice.pick((_crossed, _thinned, _with_other_fields, _on_another_grid))(dice, parent)


def _with_other_fields(dice: Dice, parent: Sketch) -> Sketch:
    """Sets a few of the fields that are read nearest to the changes."""
    fleet, *units = parent["resources"]
    heats = {name: dice.leads.fields.get(name, 0.0) for name in RESOURCE_FIELDS if name not in ALWAYS_SET}

    def reset(row: Sketch) -> Sketch:
        names = (name for name, heat in heats.items() if dice.chance(heat**2 / 2))
        return completed(dice, row | {name: dice.value(name, RESOURCE_FIELDS[name]) for name in names})

    return parent | {"resources": [fleet, *map(reset, units)]}


def _on_another_grid(dice: Dice, parent: Sketch) -> Sketch:
    """A change to a unit shows only where the unit is near the margin, of the system or of a line."""
    fleet, *units = parent["resources"]
    return parent | {
        "gtbd_mw": FLEET["output"],
        "resources": [fleet | {"offer": random_fleet(dice, [])["offer"]}, *units],
        "constraints": [random_line(dice, "LINE_1", units)],
    }


def _crossed(dice: Dice, parent: Sketch) -> Sketch:
    """The parent, with a few of its parts taken from a fresh sketch, or dropped where that has none."""
    fresh, odds = random_sketch(dice), dice.pick((0.1, 0.2, 0.4))

    def mixed(old: Sketch, new: Sketch, fixed: tuple[str, ...] = ()) -> Sketch:
        sources = {key: new if key not in fixed and dice.chance(odds) else old for key in old | new}
        return {key: source[key] for key, source in sources.items() if key in source}

    child = mixed(parent, fresh, tuple(ROWS))
    for key in ROWS:
        child[key] = []
        olds, news = (
            {row.get("name", at): row for at, row in enumerate(each.get(key, ()))} for each in (parent, fresh)
        )
        for old, new in ((olds.get(name), news.get(name)) for name in olds | news):
            if not (old and new):
                child[key] += [old or new] if dice.chance(odds) == (old is None) else []
            elif key != "resources":
                child[key].append(mixed(old, new))
            elif old["kind"] == new["kind"]:
                child[key].append(completed(dice, mixed(old, new, ("hsl", "lsl"))))
            else:
                child[key].append(new if dice.chance(odds) else old)
    return child


def _thinned(dice: Dice, parent: Sketch) -> Sketch:
    """The parent with fewer rows and optional keys, any of which may be what holds a change back."""
    child, odds = dict(parent), dice.pick((0.15, 0.3, 0.5))
    for key, section in ROWS.items():
        needed = {*section.required, *ALWAYS_SET}
        rows = (
            row
            for row in parent.get(key, ())
            if row.get("name") == FLEET["name"] or not dice.chance(odds / 2)
        )
        child[key] = [{k: v for k, v in row.items() if k in needed or not dice.chance(odds)} for row in rows]
    return child | {"resources": [completed(dice, row) for row in child["resources"]]}
