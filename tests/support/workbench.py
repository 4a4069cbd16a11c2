"""Drafts for the tests of show, graph, diff and review."""

from rdpa.review.diff import diff_rules
from rdpa.rules.ruleset import choose
from support.drafts import draft

LARGE_LOAD = """
add:
  categories:
    large_load: {cite: 6.5.7.3.1(1)(j), says: Curtailed large Load., when: eea_level >= 2}
  steps:
    add_large_load: {cite: 6.5.7.3.1(2)(l), says: It is served., add_to_gtbd: sum(large_load.mw)}
examples:
  - name: 100 MW at a cent each
    case:
      time: 2026-08-12T19:30
      gtbd_mw: 5000
      eea_level: 2
      resources: [{name: FLEET, hsl: 10000, lsl: 0, output: 5000, offer: [[0, 20], [10000, 120]]}]
      deployments: [{kind: large_load, mw: 100}]
    expect: {adders.energy: 1.00}
"""


def write_draft(folder, body, title="A draft"):
    path = folder / "draft.yaml"
    path.write_text(draft(body, id="draft").replace("title: Mine", f"title: {title}"), encoding="utf-8")
    return str(path)


def replacing(section, name, entry):
    return f"replace:\n  {section}:\n    {name}: {{cite: 6.5.7.3.1(2)(z), says: Other words., {entry}}}\n"


def diff_of(before, after):
    return diff_rules(choose(before).at(), choose(after).at())
