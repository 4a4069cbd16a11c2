import re

import pytest

from rdpa.common import limits
from rdpa.common.documents.document import parse_document
from rdpa.common.errors import SourceLocation
from rdpa.common.text import read_text
from rdpa.rules.formula.parse import parse
from rdpa.rules.formula.tree import Source
from rdpa.rules.ruleset import choose_rules
from support.tools import ROOT
from support.written_cases import HEAD, case_text, load_text, refusal


def many(text, count):
    return f"[{', '.join([text] * count)}]"


def test_the_manual_states_every_limit():
    page = (ROOT / "docs" / "commands.md").read_text(encoding="utf-8").split("## Size limits")[1]
    sizes = {"": 1, " MiB": 1 << 20, " GiB": 1 << 30}
    cells = re.findall(r"(\d(?:,?\d)*)( [MG]iB)?", page.partition("|")[2])
    stated = [int(number.replace(",", "")) * sizes[unit] for number, unit in cells]
    assert sorted(stated) == sorted(value for name, value in vars(limits).items() if name.isupper())


def test_file_size(tmp_path):
    with open(tmp_path / "huge.yaml", "wb") as stream:
        stream.truncate(limits.DOCUMENT_BYTES + 1)
    assert "larger than 32 MiB" in refusal(read_text, tmp_path / "huge.yaml").cause


def test_nesting_is_read_up_to_the_limit():
    depth = limits.YAML_DEPTH
    assert str(parse_document("[" * depth + "]" * depth, "f").data) == "[" * depth + "]" * depth
    assert refusal(parse_document, "[" * (depth + 1) + "]" * (depth + 1), "f").code == "limit"


@pytest.mark.parametrize(
    ("text", "says"),
    [
        ("[" * 1_000_000, "nested more than 40"),
        (
            "a0: &a0 []\n" + "".join(f"a{n + 1}: &a{n + 1} [*a{n}]\n" for n in range(2000)),
            "nested more than 40",
        ),
        (
            "a0: &a0 x\n" + "".join(f"a{n + 1}: &a{n + 1} {many(f'*a{n}', 10)}\n" for n in range(12)),
            "3,000,000",
        ),
        (many("1", limits.YAML_VALUES + 2), "3,000,000 values"),
    ],
    ids=["brackets", "a chain of aliases", "aliases that multiply", "plain values"],
)
def test_a_document_past_a_limit(text, says):
    assert says in refusal(parse_document, text, "f").cause


@pytest.mark.parametrize(
    ("text", "limit"),
    [
        (f"{HEAD}resources: {many('1', limits.RESOURCES + 1)}", "20,000"),
        (case_text(f"deployments: {many('1', limits.DEPLOYMENTS + 1)}"), "10,000"),
        (case_text(f"constraints: {many('1', limits.CONSTRAINTS + 1)}"), "1,000"),
        (case_text(offer=many("1", limits.CURVE_POINTS + 1)), "100,000"),
        (case_text(as_offers=many("1", limits.OFFER_BLOCKS + 1)), "1,000"),
        (case_text(as_capability={f"s{n}": 1 for n in range(limits.SERVICES + 1)}), "100"),
        (case_text(as_offers=[{"mw": 1, f"s{n}": 1} for n in range(limits.SERVICES + 1)]), "100"),
    ],
    ids=["resources", "deployments", "constraints", "points", "blocks", "services", "services in all"],
)
def test_a_case_past_a_limit(text, limit):
    error = refusal(load_text, text)
    assert (error.code, error.hint) == ("limit", f"The limit is {limit}.")


@pytest.mark.slow
def test_a_case_at_its_limits_is_read():
    case = load_text(case_text(hsl="1e9", offer=many("[0, 1]", limits.CURVE_POINTS)))
    assert len(case.resources["offer"].mw) == limits.CURVE_POINTS


@pytest.mark.parametrize("formula", ["1 + " * 1000 + "1", "-" * 60 + "1"], ids=["long", "deep"])
def test_a_formula_past_a_limit(formula):
    assert refusal(parse, Source(formula, SourceLocation("f"))).code == "limit"


@pytest.mark.parametrize("spec", ["+904" * 2000, "x" * 10_001], ids=["terms", "characters"])
def test_a_spec_past_a_limit(spec):
    assert refusal(choose_rules, spec).code == "limit"
