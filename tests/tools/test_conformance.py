from copy import deepcopy

import pytest

from rdpa.common.documents.document import read_document
from support.tools import import_tool

conformance = import_tool("conformance")
DATA = read_document(conformance.PARAGRAPHS).data


def test_the_page_is_current():
    page = conformance.PAGE.read_text(encoding="utf-8")
    assert page == conformance.page_text(DATA), "Run python tools/conformance.py"


def test_a_cited_paragraph_must_be_listed():
    data = deepcopy(DATA)
    del data["sections"]["6.5.7.3.1"]["paragraphs"]["(2)(p)"]
    with pytest.raises(ValueError, match="does not list"):
        conformance.page_text(data)


def test_a_paragraph_with_no_step_must_say_why():
    data = deepcopy(DATA)
    del data["sections"]["4.4.9.4.1"]["paragraphs"]["(1)(j)"]["no_step"]
    with pytest.raises(ValueError, match="does not say why"):
        conformance.page_text(data)
