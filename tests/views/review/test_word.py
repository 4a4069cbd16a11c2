"""The Word file, read as XML. Changes are accepted and rejected here as the standard says, not by rdpa."""

import zipfile
from xml.etree import ElementTree

import pytest
import yaml

import rdpa
from rdpa.authoring.clauses import clauses, prose
from rdpa.authoring.consolidated import written_nodes
from rdpa.authoring.review.subject import subject_of
from rdpa.views.kit.blocks import Card, Document, Facts, MarkedText, Redline, Section
from rdpa.views.kit.tables import Table
from rdpa.views.kit.word import to_word
from rdpa.views.review.redline import redline_changes, redline_of
from support.cli import ROOT, rdpa_command
from support.drafts import LARGE_LOAD, write_draft

W = "{http://schemas.openxmlformats.org/wordprocessingml/2006/main}"
ACCEPT, REJECT = "del", "ins"  # what each takes away
# The children that we write, in the order that the schema gives them.
ORDER = {
    "pPr": "pStyle keepNext keepLines numPr pBdr shd tabs spacing ind contextualSpacing jc outlineLvl rPr",
    "tcPr": "tcW tcBorders shd",
    "tr": "trPr tc",
    "tc": "tcPr p",
}
EDITS = """
remove: [add_ers]
replace:
  parameters:
    rhours: {cite: 6.5.7.3.1(2)(y), says: How long it takes., value: 3, unit: hours}
add:
  parameters:
    spare: {cite: 6.5.7.3.1(2)(z), says: A  spare number., value: 7, unit: MW}
"""


def part(path, name="word/document.xml"):
    with zipfile.ZipFile(path) as package:
        return ElementTree.fromstring(package.read(name))


def paragraphs(root, dropped):
    """Each one's style and text. A paragraph whose mark goes is joined to the next."""
    found, text = [], ""
    for paragraph in root.iter(f"{W}p"):
        for child in (each for each in paragraph if each.tag != W + dropped):
            for words in (each for each in child.iter() if each.tag in (f"{W}t", f"{W}delText")):
                keeps_spaces = "preserve" in words.attrib.values()
                text += words.text if keeps_spaces else words.text.strip()
        if paragraph.find(f"{W}pPr/{W}rPr/{W}{dropped}") is None:
            found.append((paragraph.find(f"{W}pPr/{W}pStyle").get(f"{W}val"), text))
            text = ""
    return found


def entries(root, dropped):
    """The redline, as each entry's paragraph and lines."""
    lines = paragraphs(root, dropped)
    start = lines.index(("Heading1", "Redline")) + 2
    found = []
    for style, text in lines[start : lines.index(("Heading1", "Examples"))]:
        if style == "Heading2":
            found.append([text.partition(", ")[0]])
        else:
            found[-1].append(text)
    return found


def whole_rule(spec):
    nodes = written_nodes(rdpa.ruleset(spec)).values()
    return {node.name: [node.cite, *prose(node), node.name, *clauses(node)] for node in nodes}


@pytest.mark.parametrize(
    ("base", "spec"),
    [
        ("nprr1311", "nprr904"),
        ("nprr1311", "nprr1307"),
        ("nprr626", "nprr1081"),
        ("nprr1330", "nprr1323"),
        ("nprr1148", "rtc-b"),
        ("nprr1323", "grey-box"),
    ],
)
def test_accepting_gives_the_new_rule_and_rejecting_the_old(tmp_path, base, spec):
    redline = map(redline_of, redline_changes(subject_of(spec).diff))
    blocks = [Section("Redline", ["A key.", *redline]), Section("Examples", ["None."])]
    (tmp_path / "a.docx").write_bytes(to_word(Document("review", spec, blocks)))
    root, old, new = part(tmp_path / "a.docx"), whole_rule(base), whole_rule(spec)
    for dropped, rule, other in ((ACCEPT, new, old), (REJECT, old, new)):
        differing = [lines for name, lines in rule.items() if lines != other.get(name)]
        assert differing
        assert sorted(entries(root, dropped)) == sorted(differing)


def test_changes_on_both_sides_of_an_untracked_mark_have_different_times(tmp_path):
    """Or LibreOffice, on rejecting them, runs the two paragraphs together."""
    old, new = MarkedText(" ", "old"), MarkedText("+", "new")
    entry = Redline([old, new], [[new]], [], "changed", "")
    (tmp_path / "a.docx").write_bytes(to_word(Document("review", "Title", [entry, "The end."])))
    first, mark, second = (each.get(f"{W}date") for each in part(tmp_path / "a.docx").iter(f"{W}ins"))
    assert first != mark == second


@pytest.fixture(scope="module")
def document(tmp_path_factory):
    folder = tmp_path_factory.mktemp("word")
    draft = write_draft(folder, EDITS, title='"Bell \\a, escape \\e, \\uFFFF <&>"')
    assert rdpa_command("review", draft, "--docx", folder / "review.docx").status == 0
    return folder / "review.docx"


@pytest.mark.slow
def test_a_removed_a_changed_and_an_added_part_as_their_files_have_them(document):
    first = yaml.safe_load((ROOT / "rulesets/nprr626.yaml").read_text(encoding="utf-8"))["add"]
    assert entries(part(document), ACCEPT) == [
        ["6.5.7.3.1(2)(y)", "How long it takes.", "rhours", "= 3 hours"],
        ["6.5.7.3.1(2)(z)", "A spare number.", "spare", "= 7 MW"],
    ]
    ers, rhours = entries(part(document), REJECT)
    assert ers == [
        "6.5.7.3.1(2)(g)",
        first["steps"]["add_ers"]["says"],
        "add_ers",
        "add to GTBD: sum(ers.mw)",
    ]
    assert rhours[:4] == ["6.5.7.3.1(2)(g)", first["parameters"]["rhours"]["says"], "rhours", "= 4.5 hours"]


def test_changes_are_written_as_word_needs_them(document):
    root = part(document)
    changes = [*root.iter(f"{W}ins"), *root.iter(f"{W}del")]
    assert len({each.get(f"{W}id") for each in changes}) == len(changes) > 10
    assert {each.get(f"{W}author") for each in changes} == {"rdpa"}
    assert root.findall(f".//{W}del//{W}t") == []
    assert root.findall(f".//{W}del//{W}delText") == root.findall(f".//{W}delText")
    for tree in (root, part(document, "word/styles.xml")):
        for name, order in ORDER.items():
            for element in tree.iter(W + name):
                children = [each.tag.removeprefix(W) for each in element]
                known = [each for each in children if each in order.split()]
                assert known == sorted(known, key=order.split().index)


def test_its_pages_and_properties(document):
    root, properties = (
        part(document),
        {e.tag.partition("}")[2]: e.text for e in part(document, "docProps/core.xml")},
    )
    assert properties["title"] == "draft: Bell \\x07, escape \\x1b, \ufffd <&>"
    assert properties["creator"] == properties["lastModifiedBy"] == "rdpa"
    size = root.find(f".//{W}pgSz")
    assert (size.get(f"{W}w"), size.get(f"{W}h")) == (str(int(8.5 * 1440)), str(11 * 1440))
    fields = part(document, "word/footer1.xml").iter(f"{W}fldSimple")
    assert [each.get(f"{W}instr") for each in fields] == ["PAGE", "NUMPAGES"]


def test_only_a_header_row_repeats_and_sections_nest(tmp_path):
    card = Card("cap", ["(2)"], "So.", [("Value", "5")])
    blocks = [Section("Top", [Table(["A", "B"], [["1", "2"], [], ["3", "4"]]), card, Facts([])])]
    (tmp_path / "a.docx").write_bytes(to_word(Document("review", "Title", blocks)))
    root = part(tmp_path / "a.docx")
    repeats = [row.find(f"{W}trPr/{W}tblHeader") is not None for row in root.iter(f"{W}tr")]
    assert repeats == [True, False, False, False]
    headings = [each for each in paragraphs(root, ACCEPT) if each[0].startswith("Heading")]
    assert headings == [("Heading1", "Top"), ("Heading2", "cap ((2))")]


def test_a_file_of_the_users_is_left_alone(tmp_path):
    (tmp_path / "mine.docx").write_text("Mine")
    ran = rdpa_command("review", write_draft(tmp_path, LARGE_LOAD), "--docx", tmp_path / "mine.docx")
    assert (ran.status, (tmp_path / "mine.docx").read_text()) == (2, "Mine")
    same = rdpa_command("review", "nprr1311", "--docx", tmp_path / "one", "--html", tmp_path / "one")
    assert (same.status, "same file" in same.err) == (2, True)
