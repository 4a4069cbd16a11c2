"""Small drafts for the tests of the rule author's commands."""

import json
from pathlib import Path

from support.cli import rdpa_command

GRID = (
    "time: 2026-08-12T19:30, gtbd_mw: 5000, "
    "resources: [{name: FLEET, hsl: 10000, lsl: 0, output: 5000, offer: [[0, 20], [10000, 120]]}]"
)


def draft(body="", id="mine", status="draft", extends="nprr1311"):
    """Five lines of heading, then the body."""
    base = f"extends: {extends}" if extends else "# no base"
    return f"format: 1\nid: {id}\ntitle: Mine\nstatus: {status}\n{base}\n{body}"


def nodes(verb="add", section="steps", **named):
    """After the heading, the first node's name is on line 8, and its own keys begin on line 11."""
    lines = [f"{verb}:", f"  {section}:"]
    for name, keys in named.items():
        own = (f"      {line}" for line in keys.splitlines())
        lines += [f"    {name}:", "      cite: 6.5.7.3.1(2)(z)", "      says: So.", *own]
    return "\n".join(lines) + "\n"


def draft_adding(formula):
    """The formula begins at line 11, column 20."""
    return draft(nodes(extra=f"add_to_gtbd: {formula}"))


def save(text, name="mine.yaml"):
    Path(name).write_bytes(text if isinstance(text, bytes) else text.encode())
    return name


def run_json(command, *args):
    """Runs the command and returns its JSON, which must agree with its exit status."""
    ran = rdpa_command(command, *args, "--format", "json")
    data = json.loads(ran.out)
    assert ran.status == (0 if data["passed"] else 1)
    return data


def findings_in(*args):
    return [(each["code"], each["about"]) for each in run_json("check", *args)["findings"]]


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
