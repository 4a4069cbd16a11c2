"""A short, seeded run of tools/fuzz.py on each parser, and what longer runs have found."""

import itertools

import pytest

from rdpa.rules.ruleset import choose_rules
from support.sampling import slow_unless
from support.tools import ROOT, import_tool

fuzz = import_tool("fuzz")
INPUTS = {"cases": 400, "curves": 400, "times": 1000, "specs": 100, "formulas": 100, "rulesets": 20}


@pytest.mark.parametrize("parser", slow_unless(fuzz.PARSERS, "cases", "curves", "times", "specs"))
def test_each_input_gives_a_result_or_a_refusal(parser, tmp_path):
    inputs = itertools.islice(fuzz.mutants(parser, seed=1), INPUTS[parser])
    assert {fuzz.outcome(parser, text, tmp_path) for text in inputs} == {"read", "refused"}


def test_the_fuzzer_reports_a_crash(tmp_path, monkeypatch, capfd):
    monkeypatch.setitem(fuzz.PARSERS, "broken", (lambda: ["a b"], lambda text, _: 1 / 0))
    monkeypatch.setattr(fuzz, "mutants", lambda *_: iter(["one", "two"]))
    assert fuzz.fuzz("broken", 1, 600, tmp_path) == {"failed": 2}
    assert "Input: 'one'" in capfd.readouterr().out


@pytest.mark.parametrize(
    ("parser", "text"),
    [
        ("specs", "~no-such-user/draft.yaml"),
        ("specs", "~\0/a.yaml"),
        ("rulesets", '{format: 1, id: a, title: A, status: proposed, extends: "\\0.yaml"}'),
    ],
)
def test_past_finds_are_refused(parser, text, tmp_path):
    assert fuzz.outcome(parser, text, tmp_path) == "refused"


def test_a_ruleset_means_the_same_however_it_was_saved(tmp_path):
    clean = ROOT / "rulesets" / "nprr1238.yaml"
    text = clean.read_text(encoding="utf-8").replace("format: 1", "format: '1'")
    text = text.replace("mark: unconfirmed", "mark: UNCONFIRMED").replace(
        "status: grey-box", "status: Grey Box"
    )
    (tmp_path / "draft.yaml").write_bytes(text.replace(": ", ":\xa0").replace("\n", "\r\n").encode("utf-16"))
    assert choose_rules(tmp_path / "draft.yaml").at().digest == choose_rules(clean).at().digest
