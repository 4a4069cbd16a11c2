import pytest

from rdpa.common.documents.document import parse_document
from rdpa.common.documents.schema import check_format, schema_faults
from support.written_cases import case_text, refusal


@pytest.mark.parametrize(
    ("text", "code"),
    [
        *((f"format: {newer}", "newer-format") for newer in ("2", "'2'", "1.1", "10")),
        *((f"format: {bad}", "bad-value") for bad in ("0", "true", "one", "[1]")),
        ("other: 1", "missing-key"),
    ],
)
def test_any_other_format_is_refused(text, code):
    assert refusal(check_format, parse_document(text, "f")).code == code


def test_all_faults_come_in_the_order_of_the_file_and_in_plain_words():
    text = case_text("eea_levl: 1\ndeployments: [{kind: ers, mw: many}]", kind="esrr")
    first, second, third = map(str, schema_faults(parse_document(text, "f"), "case"))
    assert first.endswith("'kind' cannot be 'esrr'. Did you mean 'esr'?")
    assert second == "f:6:1: The key 'eea_levl' is unknown. Did you mean 'eea_level'?"
    assert third.startswith("f:7:31: 'mw' cannot be 'many'. Give a number.")
