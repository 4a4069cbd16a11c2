import random

import pytest

from rdpa.common.numbers import parse_flag, parse_number
from support.written_cases import refusal


@pytest.mark.parametrize(
    ("text", "number"),
    [
        ("1,250", 1250),
        (" 5e3 ", 5000),
        ("-.65", -0.65),
        ("+1,234,567.5", 1234567.5),
        ("\u22125.", -5),
        ("007", 7),
    ],
)
def test_numbers_as_people_type_them(text, number):
    assert parse_number(text) == number


@pytest.mark.parametrize(
    "text",
    ["", "1,25", "0,500", "1.250,5", "1,2500", "1 250", "1_000", "nan", "inf", "1e999", "5 MW", "\u0663"],
)
def test_a_doubtful_number_is_refused(text):
    assert "not a finite number" in refusal(parse_number, text).cause


@pytest.mark.parametrize(
    ("text", "hint"),
    [("$1,000", "as 1,000, with no"), ("5 MW", "as 5, with no"), ("1,25 MW", "point for decimals")],
)
def test_the_hint_names_what_is_wrong_with_a_number(text, hint):
    assert hint in refusal(parse_number, text).hint


def test_any_number_reads_back():
    chance = random.Random(1)
    for number in (round(chance.uniform(-1, 1) * 10 ** chance.randint(0, 9), 2) for _ in range(500)):
        assert {parse_number(format(number, style)) for style in ("", ",.2f", ".16E")} == {number}


def test_flags():
    assert [parse_flag(text) for text in (" Y", "TRUE", "1", "n", "Off", "0.0")] == [True] * 3 + [False] * 3
    assert refusal(parse_flag, "2").hint == "Write true or false."
