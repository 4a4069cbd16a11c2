"""Seeded mutation fuzzing: every input must give a result or an RdpaError, and promptly.

python tools/fuzz.py cases --seconds 60 --seed 1
"""

import argparse
import faulthandler
import itertools
import json
import random
import re
import sys
import tempfile
import time
import traceback
import warnings
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

from rdpa.analysis.trace import value_text
from rdpa.case.load import case_of, load_written_case
from rdpa.case.model import Case
from rdpa.case.write import case_to_dict, case_to_yaml
from rdpa.common.documents.document import parse_document, read_document
from rdpa.common.errors import RdpaError, SourceLocation
from rdpa.common.package import shipped_folder
from rdpa.common.times import from_seconds, parse_time
from rdpa.dispatch.solver import Solver
from rdpa.evaluate.evaluation import Evaluation, StepCache
from rdpa.evaluate.result import result_of
from rdpa.rules.formula.functions import FUNCTIONS
from rdpa.rules.formula.parse import parse
from rdpa.rules.formula.tree import Expr, Source
from rdpa.rules.ruleset import choose_rules

CASES = Path(__file__).resolve().parent.parent / "tests" / "cases"
SLOW_CPU_SECONDS = 3
HANG_SECONDS = 120
_TOKEN = re.compile(r"[\w.$/]+|\s+|.", re.DOTALL)
_AWKWARD = (
    *"[]{}(),:+-*/#&!|>'\"\\%@=<~.\n\t\0\x85\u2028\ufeff\u00e9\u0663\u00b2\U0001f600",
    *("", "[]", "{}", "[[]]", "{a: 1}", "null", "true", "nan", ".inf", "1e999", "1e99", "1e-320", "-1", "0"),
    *(
        "1,250",
        "9" * 5000,
        "&a ",
        "*a",
        "<<: ",
        "? ",
        "---\n",
        "!!set ",
        '"\\ud800"',
        "9999-12-31",
        "0001-01-01",
    ),
    *(
        "2026-11-01T01:30",
        "2026-03-08T02:30",
        "24:00",
        "+24:00",
        " PM",
        " CST",
        " not ",
        " if ",
        "~x/",
        ".yaml",
    ),
    *";^$\u2018\u2019\u201c\u201d\u2013\u2014\u2264\xd7\xa0\u200b",
    *("IF(", "AND(", "NOT(", " THEN ", "<>", "=>", "&&", "10%", " hrs", " $/h", "$300", "2, 000", "EEA3"),
)
# Word's and Excel's ways to write a token of a formula, which must leave its meaning as it was.
_SPELLINGS = {
    **{word: (word.upper(), word.title()) for word in ("and", "or", "not", "in", "if", "else", *FUNCTIONS)},
    **{unit: (unit.lower(), unit.upper()) for unit in ("MW", "$/MWh", "$/MMBtu")},
    "true": ("TRUE", "TRUE()"),
    "false": ("FALSE", "False"),
    "minutes": ("mins", "Minutes"),
    "hours": ("hr", "HRS"),
    "==": ("=",),
    "!=": ("<>", "\u2260"),
    "<=": ("\u2264",),
    ">=": ("\u2265",),
    "-": ("\u2013", "\u2212", "\u2011"),
    "*": ("\xd7",),
    "/": ("\xf7",),
    " ": ("\xa0", "\u202f"),
}
_FORMULA_TOKEN = re.compile(r"'[^']*'|\"[^\"]*\"|[<>=!]=|[\w.$/]+|.")
_DATE = re.compile(r"\d{4}-\d\d-\d\d")  # a parameter's value, and no formula
_TIMES = (
    *("2026-08-12T19:30:00-05:00", "08/12/2026 19:30", "2026-11-01 01:30:00.25 CST", "20260812T193000Z"),
    *("Wed, 12 Aug 2026 7:30 PM", "12-Aug-26", "2199-12-31 24:00 UTC-6", "1900-01-01T00:00+1400"),
)
_SPECS = (
    *("2026-03-31", "2021-02-16T08:00+01:00", "NPRR 1311", "2026-04-01+nprr1307+nprr904", "+grey-box"),
    *("rtc-b+nprr1315-companion", "08/12/2026 19:30+1091", "drafts/mine.yaml+nprr1307", "in-force"),
)
_CURVES = (
    "[[0, 20]]",
    "[[-50, -250], [0, 20], [0, 35.5], [1e3, '1,250']]",
    "\n      - [0, 20]\n      - [9, 30]",
)
_FORMULA_KEYS = ("value", "when", "then", "otherwise", "add_to_gtbd", "resources", "eligible")
_INPUTS: dict[str, dict[str, Any]] = {
    "prc": {"unit": "MW"},
    "unsupplied": {"unit": "MW"},
    "watch": {"default": False},
    "rate": {"of": "resource", "unit": "$/MWh"},
    "zone": {"of": "resource", "choices": ["west", "north"], "default": "north"},
    "loss": {"of": "deployment"},
}
# What no shipped rule uses.
_OTHER_FORMULAS = (
    "default(rate, 0) * (hsl - dispatch_run.base_point) if prc < 3000 MW or watch else 0",
    "sum(rate * hsl if zone == 'west' and given(rate) else 0) / default(unsupplied, gtbd_mw)",
    "sum(ers.mw * (1 + loss) * pricing_run.deployment_lmp) + sum(deployment.placed_mw) * system_lambda",
    "service_adder * sum_over_resources(dispatch_run.award) + area(service.demand_curve, 0, prc)",
    "dispatch_run.shadow_price * (dispatch_run.flow - sum_over_resources(shift_factor * output))",
    "highest(area(offer, lsl, hsl)) * exp(-prc / 1000 MW) + sum(capped(ers.mw, prc, deployment.tie)) * voll",
)
_NOON = parse_time("2026-08-12T12:00")


def check_case(text: str, _scratch: Path) -> None:
    case = case_of(parse_document(text, "case.yaml"))
    try:
        again = case_of(parse_document(case_to_yaml(case), "written.yaml"))
    except RdpaError as error:
        raise AssertionError("What was written cannot be read back") from error
    assert case_to_dict(again) == case_to_dict(case), "What was written reads back as another case"


def check_curve(text: str, scratch: Path) -> None:
    head = "format: 1\ntime: 2026-08-12\ngtbd_mw: 1\nresources:\n"
    check_case(f"{head}  - name: A\n    hsl: 1\n    lsl: 0\n    output: 0\n    offer: {text}\n", scratch)


def check_time(text: str, _scratch: Path) -> None:
    moment = parse_time(text)
    assert from_seconds(moment.timestamp()) == moment


def check_spec(text: str, _scratch: Path) -> None:
    choose_rules(text).at(_NOON)


def _parse(text: str) -> Expr:
    return parse(Source(text, SourceLocation("formula")))


def respelled(formula: Expr, rng: random.Random) -> str:
    """The formula as someone used to Word and Excel might write it."""
    if formula.op in ("if", "and", "or", "not", "call") and rng.random() < 0.7:
        name = formula.value if formula.op == "call" else formula.op
        args = ", ".join(respelled(arg, rng) for arg in formula.args)
        return f"{name.upper()}({args})"
    return "".join(_respelled_token(token, rng) for token in _FORMULA_TOKEN.findall(str(formula)))


def _respelled_token(token: str, rng: random.Random) -> str:
    if re.fullmatch(r"'[^'\"]*'", token):
        return rng.choice(("\u2018{}\u2019", "\u201c{}\u201d")).format(token[1:-1])
    return rng.choice((token, *_SPELLINGS.get(token, ())))


def check_spellings(plain: Expr, rng: random.Random) -> None:
    words = (p.value for p in plain.walk() if p.op == "name" or (p.op == "call" and p.value not in FUNCTIONS))
    if any(word in _SPELLINGS for word in words):
        return  # such as a name `hours`, which a change of spelling would turn into another name
    written = rng.choice(("", "=")) + respelled(plain, rng)
    try:
        assert str(_parse(written)) == str(plain), f"{written!a} means something else"
    except RdpaError as error:
        assert error.code == "limit" or "\\" in str(plain), f"{written!a} is refused: {error}"


def check_formula(text: str, scratch: Path) -> None:
    plain = _parse(text)  # most mutants end here, far sooner than in a draft
    check_spellings(plain, random.Random(text))
    prose = {"cite": "6.5.7.3.1", "says": "Fuzzed."}
    inputs = {name: prose | keys for name, keys in _INPUTS.items()}
    added = {"inputs": inputs, "steps": {"fuzzed": prose | {"value": text}}}
    draft = {"format": 1, "id": "fuzz", "title": "Fuzz", "status": "proposed", "extends": "nprr1311"}
    evaluation = _evaluated(draft | {"add": added}, scratch)
    value_text(evaluation, "fuzzed")
    added["outputs"] = {"reported": prose | {"value": "fuzzed"}}
    with suppress(RdpaError):  # many a good step, such as a condition, is no output
        json.dumps(result_of(_evaluated(draft | {"add": added}, scratch)).to_dict(), allow_nan=False)


def _evaluated(draft: dict[str, Any], scratch: Path) -> Evaluation:
    (scratch / "draft.yaml").write_text(json.dumps(draft), encoding="utf-8")
    return Evaluation(
        StepCache(_priced_case(), Solver(fast=True)), choose_rules(scratch / "draft.yaml").at(_NOON)
    )


@cache
def _priced_case() -> Case:
    """It has services, a constraint and a deployment at a place, and gives inputs to only some rows."""
    case = case_to_dict(load_written_case("example:services")) | {"inputs": {"prc": 2500}}
    first = case["resources"][0]
    first["inputs"] = {"rate": 4, "zone": "west"}
    line = {"name": "LINE", "competitive": True, "limit_mw": 100, "flow_mw": 100, "max_shadow_price": 500}
    case["constraints"] = [line | {"shift_factors": {first["name"]: 0.5}}]
    placed = {"kind": "ers", "mw": 100, "node": first["name"], "inputs": {"loss": 0.1}}
    return load_written_case(case | {"deployments": [placed, {"kind": "blt_export", "mw": 10}]})


def check_ruleset(text: str, scratch: Path) -> None:
    (scratch / "draft.yaml").write_text(text, encoding="utf-8")
    choose_rules(scratch / "draft.yaml").at(_NOON)


def _texts(folder: Path, longest: int = 8000) -> list[str]:
    texts = (path.read_text(encoding="utf-8") for path in sorted(folder.glob("*.yaml")))
    return [text for text in texts if len(text) <= longest]


def _formulas_in(data: Any) -> Iterator[str]:
    for key, value in data.items() if isinstance(data, dict) else enumerate(data):
        if isinstance(value, dict | list):
            yield from _formulas_in(value)
        elif key in _FORMULA_KEYS and isinstance(value, str):
            yield value


def _formulas() -> list[str]:
    files = sorted(shipped_folder("rulesets").glob("*.yaml"))
    plain = [formula for path in files for formula in _formulas_in(read_document(path).data)]
    plain += _OTHER_FORMULAS * 10
    rng = random.Random(0)
    return plain + [respelled(_parse(text), rng) for text in plain if not _DATE.fullmatch(text)]


PARSERS: dict[str, tuple[Callable[[], Sequence[str]], Callable[[str, Path], None]]] = {
    "cases": (lambda: _texts(CASES) + _texts(shipped_folder("examples")), check_case),
    "curves": (lambda: _CURVES, check_curve),
    "times": (lambda: _TIMES, check_time),
    "specs": (lambda: _SPECS, check_spec),
    "formulas": (_formulas, check_formula),
    "rulesets": (lambda: _texts(shipped_folder("rulesets")), check_ruleset),
}


def mutants(parser: str, seed: int) -> Iterator[str]:
    """An endless stream of valid inputs, each with a few tokens changed."""
    rng = random.Random(seed)
    samples = [_TOKEN.findall(re.sub(r"(?m)^ *#.*\n", "", text)) for text in PARSERS[parser][0]()]
    words = sorted({token for sample in samples for token in sample if token[0].isalnum()})
    while True:
        tokens = list(rng.choice(samples))
        for _ in range(rng.choice((1, 1, 1, 2, 3, 6))):
            _mutate(tokens, rng.choice(samples), words, rng)
        yield "".join(tokens)


def _mutate(tokens: list[str], donor: list[str], words: list[str], rng: random.Random) -> None:
    at, length, source = rng.randint(0, len(tokens)), rng.randint(1, 12), rng.randrange(len(donor))
    word = rng.choice([index for index, token in enumerate(tokens) if token[:1].isalnum()] or [0])
    match rng.randrange(9):
        case 0:
            tokens.insert(at, rng.choice(_AWKWARD))
        case 1:
            del tokens[at : at + length]
        case 2:
            tokens[at:at] = donor[source : source + length]
        case 3:
            tokens.insert(at, ("".join(tokens[at : at + length]) * rng.choice((1, 2, 60, 2000)))[:50_000])
        case 4:
            tokens[word : word + 1] = [str(rng.randrange(10 ** rng.randint(1, 4)))]
        case 5 | 6:
            tokens[word : word + 1] = [rng.choice(_AWKWARD)]
        case _:
            tokens[word : word + 1] = [rng.choice(words)]


def outcome(parser: str, text: str, scratch: Path) -> str:
    """'read' or 'refused'. Anything else, a warning included, is raised."""
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        try:
            PARSERS[parser][1](text, scratch)
        except RdpaError as error:
            assert error.cause.strip(), "The refusal gives no cause"
            return "refused"
    return "read"


def fuzz(parser: str, seed: int, seconds: float, scratch: Path) -> Counter[str]:
    counts: Counter[str] = Counter()
    finds: set[str] = set()
    end = time.monotonic() + seconds
    for text in itertools.takewhile(lambda _: time.monotonic() < end, mutants(parser, seed)):
        (scratch / "input.txt").write_text(text, encoding="utf-8")
        faulthandler.dump_traceback_later(HANG_SECONDS, exit=True)
        began = time.process_time()
        try:
            result = outcome(parser, text, scratch)
            assert time.process_time() - began < SLOW_CPU_SECONDS, "Too slow"
        except Exception as error:
            result = "failed"
            if (where := f"{type(error)} {traceback.extract_tb(error.__traceback__)[-1]}") not in finds:
                finds.add(where)
                print(f"Input: {ascii(text)[:3000]}\n{traceback.format_exc(limit=-4)[-2000:]}", flush=True)
        counts[result] += 1
    faulthandler.cancel_dump_traceback_later()
    return counts


def main() -> int:
    arguments = argparse.ArgumentParser(description="Fuzz one of rdpa's parsers.")
    arguments.add_argument("parser", choices=PARSERS)
    arguments.add_argument("--seconds", type=float, default=60)
    arguments.add_argument("--seed", type=int, default=1)
    chosen = arguments.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        print(f"After a hang, its input is left in {Path(scratch, 'input.txt')}", file=sys.stderr)
        counts = fuzz(chosen.parser, chosen.seed, chosen.seconds, Path(scratch))
    tally = ", ".join(f"{counts[result]:,} {result}" for result in ("read", "refused", "failed"))
    print(f"{chosen.parser}, seed {chosen.seed}: {counts.total():,} inputs; {tally}")
    return 1 if counts["failed"] else 0


if __name__ == "__main__":
    sys.exit(main())
