import json
import re
from pathlib import Path
from urllib.parse import urlparse
from urllib.request import url2pathname

import pytest

from support.cli import rdpa_command
from support.drafts import GRID, findings_in, run_json, save
from support.sampling import sampled

RIVAL = f"""\
format: 1
id: my-1307
title: Pre-contingency Load shed in a Mitigation Plan
status: tabled
extends: nprr1311
source: PRS Report, 2026-04-15
add:
  categories:
    precontingency_load_shed:
      cite: 6.5.7.3.1(1)(j)
      says: Load that ERCOT sheds ahead of a contingency under a Mitigation Plan.
  steps:
    add_precontingency_load_shed:
      cite: 6.5.7.3.1(2)(h)
      says: The pricing run serves the shed Load too.
      add_to_gtbd: sum(precontingency_load_shed.mw)
examples:
  - name: 100 MW shed raises a one-cent-a-MW fleet by $1
    case: {{format: 1, {GRID}, deployments: [{{kind: precontingency_load_shed, mw: 100}}]}}
    expect: {{adders.energy: 1.00}}
"""


def works(path):
    return run_json("check", path)["passed"] and run_json("test", path)["passed"]


@pytest.mark.parametrize(
    ("args", "path"),
    sampled(
        [
            (["NPRR 1400"], "nprr1400.yaml"),
            (["idea.yaml", "--out", "my drafts"], "my drafts/idea.yaml"),
            (["idea", "--out", "x.yml", "--extends", "grey-box"], "x.yml"),
            (["idea", "--extends", "1148"], "idea.yaml"),
            (["1214"], "nprr1214.yaml"),
        ]
    ),
)
def test_a_new_draft_passes_check_and_test_as_it_is(args, path):
    assert rdpa_command("new", *args).status == 0
    assert works(path)


@pytest.mark.slow
def test_a_draft_can_extend_another_in_another_folder():
    rdpa_command("new", "first", "--out", "a")
    rdpa_command("new", "second", "--out", "b", "--extends", "a/first.yaml")
    assert works("b/second.yaml")


def test_the_commented_replacement_works_once_uncommented():
    rdpa_command("new", "idea")
    text = Path("idea.yaml").read_text(encoding="utf-8")
    save(re.sub(r"(?m)^# (replace:|  +(?=\w+:))", r"\1", text), "idea.yaml")
    assert "\nreplace:\n  parameters:" in Path("idea.yaml").read_text(encoding="utf-8")
    assert works("idea.yaml")


def test_the_schema_line_leads_to_the_schema():
    rdpa_command("new", "idea")
    address = re.match(r"# yaml-language-server: \$schema=(\S+)\n", Path("idea.yaml").read_text("utf-8"))[1]
    assert (
        json.loads(Path(url2pathname(urlparse(address).path)).read_text("utf-8"))["title"] == "rdpa ruleset"
    )


def test_it_never_overwrites():
    save("my work", "idea.yaml")
    assert rdpa_command("new", "idea").status == 2
    assert Path("idea.yaml").read_text(encoding="utf-8") == "my work"


@pytest.mark.parametrize(
    "args", [["../up"], ["a+b"], [""], ["true"], ["rtc-b"], ["idea", "--extends", "nothing"]], ids=str
)
def test_bad_usage_writes_nothing(args):
    assert rdpa_command("new", *args).status == 2
    assert list(Path().iterdir()) == []


@pytest.mark.slow
def test_a_rival_draft_of_a_pending_revision_passes_with_a_warning_and_prices():
    assert works(save(RIVAL))
    assert findings_in("mine.yaml") == [("conflict", "nprr1307")]
    case = save(
        f"{{format: 1, {GRID}, deployments: [{{kind: precontingency_load_shed, mw: 250}}]}}", "c.yaml"
    )
    assert (
        rdpa_command("run", case, "--rules", "+mine.yaml", "--format", "json").json["adders"]["energy"] == 2.5
    )
