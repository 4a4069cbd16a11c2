"""Holds the table of fields, the loader, the schema and the manual together."""

import pytest

from rdpa.case.write import case_to_dict
from rdpa.common import fields
from rdpa.common.documents.document import Document, parse_document, read_document
from rdpa.common.documents.schema import schema_faults
from support.tools import ROOT, import_tool
from support.written_cases import EVERY_KEY, case_text, load_text, refusal

reference = import_tool("case_reference")
TABLES = {
    "resources": fields.RESOURCE_FIELDS,
    "deployments": fields.DEPLOYMENT_FIELDS,
    "constraints": fields.CONSTRAINT_FIELDS,
}


def test_the_schema_and_the_manual_are_up_to_date():
    how = "Run python tools/case_reference.py"
    assert reference.SCHEMA.read_text(encoding="utf-8") == reference.schema_text(), how
    assert reference.PAGE.read_text(encoding="utf-8") == reference.page_text(), how


def test_every_field_is_in_the_manual_and_is_loaded():
    page, case = reference.PAGE.read_text(encoding="utf-8"), load_text(EVERY_KEY)
    for table in (fields.CASE_FIELDS, *TABLES.values()):
        assert [name for name in table if f"`{name}`" not in page] == []
    for key, table in TABLES.items():
        assert getattr(case, key).columns.keys() == table.keys()


def test_real_cases_and_what_is_written_meet_the_schema():
    files = [*(ROOT / "tests" / "cases").glob("*.yaml"), *(ROOT / "examples").glob("*.yaml")]
    for document in (Document.of(case_to_dict(load_text(EVERY_KEY)), "written"), *map(read_document, files)):
        assert schema_faults(document, "case") == []


@pytest.mark.parametrize(
    "keys",
    [
        {"hsll": 1},
        {"hsl": None},
        {"offer": None},
        {"kind": "battery"},
        {"ramp_up": -1},
        {"hsl": "1e10"},
        {"offer": "[[1, 2, 3]]"},
        {"costs": "{om: 1}"},
        {"as_offers": "[{mw: 1}]"},
    ],
    ids=str,
)
def test_the_schema_refuses_on_the_same_line_as_the_loader(keys):
    (fault,) = schema_faults(parse_document(case_text(**keys), "case.yaml"), "case")
    assert fault.place.line == refusal(load_text, case_text(**keys)).place.line
