"""Replays of drafts with settlement values. Each run fills its interval, but the last lasts 5 minutes."""

from support.drafts import nodes
from support.fleet import write_draft
from support.study import every, replayed, write_runs

# It is on for the half hour after an interval whose adder is $5 or more.
HOT = "latch: {when: adder >= 5 $/MWh, from: next_interval, for: 30 minutes}"


def reporting(**named):
    """The body of a draft that reports those values. They may read `adder`, and `paid` for 5,000 MW of it."""
    own = {name: f"{keys}\nreport: true" for name, keys in named.items()}
    helpers = {"adder": "mean: energy_adder", "paid": "accumulate: energy_adder * 5000 MW"}
    return nodes(section="settlement", **helpers | own)


def quarters(*adders, start="2026-08-12T23:00"):
    return dict(zip(every(15, start, len(adders)), adders, strict=True))


def replay_reporting(folder, adder_at, broken=(), **named):
    draft = write_draft(folder, reporting(**named))
    return replayed(write_runs(folder, adder_at, broken), folder / "out", [draft])
