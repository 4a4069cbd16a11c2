import json

import pytest
import yaml
from hypothesis import given, settings
from hypothesis import strategies as st

from rdpa.case.edit import with_notes
from rdpa.case.load import load_written_case
from rdpa.case.write import case_to_dict, case_to_yaml
from rdpa.common.documents.document import parse_document, read_document
from rdpa.common.notes import Note
from support.tools import ROOT
from support.written_cases import EVERY_KEY, case_text, load_text


def test_every_key_is_written_as_it_was_given():
    case, written = load_text(EVERY_KEY), parse_document(EVERY_KEY, "").data
    assert json.loads(json.dumps(case_to_dict(case))) == written
    assert parse_document(case_to_yaml(case), "").data == written


@pytest.mark.parametrize(
    "path", sorted((ROOT / "tests" / "cases").glob("*.yaml")), ids=lambda path: path.stem
)
def test_a_case_survives_being_written(path):
    case = load_written_case(path)
    assert case_to_dict(load_text(case_to_yaml(case))) == case_to_dict(case)
    assert len(case_to_dict(case)["resources"]) == len(read_document(path).data["resources"])


def test_notes_become_comments_whatever_they_hold():
    case = with_notes(load_text(case_text()), Note("test", "One\ngtbd_mw: 1\u2028\0two"))
    assert case_to_yaml(case).startswith("# One gtbd_mw: 1  two\nformat: 1\n")


def test_other_yaml_readers_see_the_same_status():
    assert yaml.safe_load(case_to_yaml(load_text(case_text(status="OFF"))))["resources"][0]["status"] == "OFF"


NUMBERS = st.floats(-1e9, 1e9)
NAMES = st.text(min_size=1).map(str.strip).filter(bool) | st.sampled_from(
    ["null", "1e5", "<<", "a: b", "2026-01-01"]
)


@settings(derandomize=True, max_examples=100, deadline=None, database=None)
@given(name=NAMES, output=NUMBERS, mw=st.lists(NUMBERS, min_size=1, max_size=4), price=NUMBERS)
@pytest.mark.slow
def test_any_name_and_number_read_back_exactly(name, output, mw, price):
    offer = [[each, price] for each in sorted(mw)]
    line = {"name": name, "competitive": True, "limit_mw": 1, "flow_mw": 1, "max_shadow_price": 1}
    data = {
        "format": 1,
        "time": "2026-08-12T19:30:00.250000-05:00",
        "gtbd_mw": output,
        "resources": [{"name": name, "hsl": 1, "lsl": 0, "output": output, "offer": offer}],
        "constraints": [line | {"shift_factors": {name: 0.5}}],
    }
    assert case_to_dict(load_text(case_to_yaml(load_written_case(data)))) == data
    assert case_to_dict(load_text(json.dumps(data))) == data
