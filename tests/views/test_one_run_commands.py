"""What `compare`, `explain` and `sweep` show, in the terminal, in CSV and on their pages."""

import csv
import io
import json

import pytest

from support.browser import needs_chromium, open_page
from support.cli import rdpa_command
from support.fleet import fleet_case, write_draft

NAME = "=[red]<img src=x>$\\frac$ {{7*7}}"
SAYS = "@</p><script>document.title='run'</script>[bold]\u001b[2J."
SPEC = "_$x$<b>&amp;.yaml"
COMMANDS = {
    "compare": ["nprr1311", SPEC],
    "explain": ["--rules", SPEC],
    "sweep": ["nprr1311", SPEC, "--vary", "ers=0:200:100"],
}


@pytest.fixture
def awkward(tmp_path, monkeypatch):
    """Runs a command on a case and a draft whose names and sentences look like markup."""
    monkeypatch.chdir(tmp_path)
    unit = {"name": NAME, "status": "ONRUC", "hsl": 800, "lsl": 0, "output": 0, "offer": [[0, 30]]}
    (tmp_path / "case.json").write_text(
        json.dumps(fleet_case(unit, deployments=[{"kind": "ers", "mw": 100}]))
    )
    floor = {"cite": "1", "says": SAYS, "value": 10, "unit": "$/MWh"}
    step = {"cite": "1", "says": SAYS, "add_to_gtbd": "2 * sum(ers.mw)"}
    changes = {"parameters": {"ruc_offer_floor": floor}, "steps": {"add_ers": step}}
    draft = write_draft(tmp_path, f"replace: {json.dumps(changes)}")
    try:
        draft.rename(SPEC)
    except OSError:
        pytest.skip("this file system refuses < and > in names")

    def run(command, *more):
        ran = rdpa_command(command, "case.json", *COMMANDS[command], *more)
        assert ran.status == 0, ran.err
        return ran.out

    return run


def test_the_first_command_leads_with_the_answer_and_fits_80_columns():
    answer, *lines = rdpa_command("compare", "example:load-shed", "rtc-b", "nprr1311").out.splitlines()
    assert answer.startswith("nprr1311 changes: Reg-Up adder -$4,052.00")
    assert max(len(line.rstrip()) for line in lines) <= 80 and len(lines) <= 40
    assert ["Reg-Up", "price", "9,052.00", "5,000.00", "-4,052.00"] in [line.split() for line in lines]
    assert "6.5.7.3.1(2)(p), nprr1311" in "".join(lines)


def test_explain_leads_with_the_answer_and_all_adds_idle_steps():
    short, full = (rdpa_command("explain", "example:two-units", *more).out for more in ([], ["--all"]))
    assert short.startswith("The energy adder is $5.00/MWh, and the energy price $70.00.")
    assert "relaxes 1 resource by 500 MW" in " ".join(short.split())
    assert ["sum(blt_import.mw)" in text for text in (short, full)] == [False, True]


@pytest.mark.parametrize("command", ["compare", "explain"])
def test_users_text_is_not_terminal_markup(awkward, command):
    out = awkward(command)
    assert NAME in out and SAYS.replace("\x1b", "\\x1b") in out and "\x1b" not in out


def test_users_text_is_not_a_spreadsheet_formula(awkward):
    rows = {row["step"]: row for row in csv.DictReader(io.StringIO(awkward("explain", "--format", "csv")))}
    assert rows["add_ers"]["says"].startswith("'@</p>")
    assert not [
        cell for row in rows.values() for cell in row.values() if cell.startswith(("=", "@", "+", "-"))
    ]


@pytest.mark.slow
def test_a_page_replaces_only_an_earlier_page_and_is_the_same_each_time(tmp_path):
    page, own = tmp_path / "new" / "page.html", tmp_path / "mine.html"
    written = []
    for _ in range(2):
        assert rdpa_command("run", "example:two-units", "--format", "json", "--html", page).json["adders"]
        written.append(page.read_bytes())
    assert written[0] == written[1]
    own.write_text("<html>mine</html>")
    ran = rdpa_command("run", "example:two-units", "--html", own)
    assert (ran.status, own.read_text()) == (2, "<html>mine</html>")


def test_a_case_with_nothing_to_dispatch_still_has_a_page(tmp_path):
    fixed = {"name": "FIXED", "hsl": 5000, "lsl": 5000, "output": 5000, "offer": [[0, 20]]}
    (tmp_path / "case.json").write_text(json.dumps(fleet_case(resources=[fixed])))
    assert rdpa_command("explain", tmp_path / "case.json", "--html", tmp_path / "page.html").status == 0
    assert "<svg" in (tmp_path / "page.html").read_text(encoding="utf-8")


# With the draft, the RUC unit's 800 MW run at $30 in both runs, so lambda is $62; 200 MW more add $2.
@needs_chromium
@pytest.mark.slow
@pytest.mark.parametrize(
    "command, in_text, in_charts",
    [
        (
            "compare",
            [NAME, "<script>"],
            ["nprr9999", f"LMP at {NAME}", "-8.00", "Energy adder $1.00", "Energy adder $2.00"],
        ),
        ("explain", [NAME, "<script>"], ["Dispatch run, lambda $62.00", "Pricing run, lambda $64.00"]),
        ("sweep", ["4.00"], ["nprr9999", "nprr1311", "ers (MW)"]),
    ],
)
def test_the_page_in_chromium_on_a_phone(awkward, command, in_text, in_charts):
    awkward(command, "--html", "page.html")
    page = open_page("page.html", width=390, script="document.querySelectorAll('script, img, h1 b').length")
    assert (page.errors, page.requests, page.value) == ([], [], 0)
    assert page.width <= 390 and len(page.ids) == len(set(page.ids))
    assert [text for text in [SPEC, *in_text] if text not in page.text] == []
    assert {text for chart in page.charts for text in chart["texts"]} >= set(in_charts)
    assert all(chart["width"] > 300 and chart["height"] > 50 for chart in page.charts)
