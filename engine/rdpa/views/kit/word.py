"""Blocks as a Word document, in which a redline is real tracked changes."""

import io
from collections.abc import Sequence
from datetime import UTC, datetime, timedelta
from itertools import count, cycle, pairwise
from typing import Any

import docx
from docx.enum.style import WD_STYLE_TYPE
from docx.enum.text import WD_ALIGN_PARAGRAPH, WD_TAB_ALIGNMENT
from docx.opc.constants import RELATIONSHIP_TYPE
from docx.oxml import OxmlElement
from docx.oxml.ns import qn
from docx.shared import Inches, Pt, RGBColor

from rdpa.common.package import DISCLAIMER
from rdpa.views.kit import blocks as b
from rdpa.views.kit.escaping import NOT_XML, printable
from rdpa.views.kit.office import AUTHOR
from rdpa.views.kit.tables import Plot, Table

_TEXT_INCHES = 6.5  # US Letter, less the margins
_LABEL_INCHES = 1.6
_LETTER_INCHES, _CELL_PADDING_INCHES = 0.072, 0.2
_LONGEST_UNBROKEN = 24  # letters
_LONGEST_PROPERTY = 255
_MOST_ROWS_KEPT_TOGETHER = 12
_INK, _MUTED, _RULE, _WASH, _ALERT_WASH = "1C2530", "5B6673", "C5CCD5", "F1F3F6", "FCECE2"
_TRACKED = {b.INSERTED: "ins", b.STRUCK: "del"}
# Each paragraph style: its font, size, whether it is bold, its colour, and the points before and after it.
_STYLES = {
    "Normal": ("Arial", 10, False, _INK, 0, 6),
    "Title": ("Arial", 17, True, _INK, 0, 10),
    "Heading 1": ("Arial", 14, True, _INK, 18, 6),
    "Heading 2": ("Arial", 11, True, _INK, 12, 4),
    "Heading 3": ("Arial", 10, True, _INK, 10, 3),
    "Header": ("Arial", 8, False, _MUTED, 0, 0),
    "Footer": ("Arial", 8, False, _MUTED, 0, 0),
    "Rule Text": ("Times New Roman", 11.5, False, _INK, 0, 4),
    "Formula": ("Courier New", 8.5, False, _INK, 0, 0),
    "Alert": ("Arial", 10, True, _INK, 4, 6),
    "Table Text": ("Arial", 9, False, _INK, 2, 2),
    "Table Heading": ("Arial", 9, True, _INK, 2, 2),
    "Caption": ("Arial", 8.5, False, _MUTED, 3, 8),
    "After Table": ("Arial", 4, False, _INK, 0, 0),
}


def to_word(document: b.Document) -> bytes:
    writer = _Writer()
    _set_up_pages(writer.document, document.command)
    _set_properties(writer.document, document.title)
    writer.paragraph(document.title, "Title")
    writer.write(list(b.blocks_to_write(document.blocks, without=(b.Tiles,))), level=1)
    writer.document.save(stream := io.BytesIO())
    return stream.getvalue()


class _Writer:
    def __init__(self) -> None:
        self.document: Any = docx.Document()
        self._change_ids = count(1)
        # LibreOffice joins changes of the same minute across an untracked paragraph mark, and then takes
        # that mark away with them. So the time alternates at each such mark.
        now = datetime.now(UTC)
        self._times = cycle(f"{time:%Y-%m-%dT%H:%M:00Z}" for time in (now, now - timedelta(minutes=2)))
        self._time = next(self._times)
        # python-docx searches every style each time that it is given one's name.
        self._style_ids = _define_styles(self.document)

    def write(self, blocks: Sequence[b.Block], level: int) -> None:
        heading = f"Heading {min(level, 3)}"
        for block, following in pairwise([*blocks, None]):
            match block:
                case b.Section(title, inner):
                    if title:
                        self.paragraph(title, heading)
                    self.write(inner, level + bool(title))
                case b.Card():
                    self.write(list(b.blocks_to_write([block.as_section()])), level)
                case b.Redline():
                    lines = [(block.heading, heading), *((line, "Rule Text") for line in block.sentences)]
                    lines += [(line, "Formula") for line in block.formulas]
                    for index, (line, style) in enumerate(lines, 1):
                        self._tracked_paragraph(line, style, keep_with_next=index < len(lines))
                case b.Facts(pairs):
                    self._table([], pairs, [_LABEL_INCHES, _TEXT_INCHES - _LABEL_INCHES], [False, False])
                case Table():
                    self._columns_of(block)
                case Plot():
                    self._plot(block)
                case b.Bullets(texts):
                    for text in texts:
                        self.paragraph(text, "List Bullet")
                case b.Alert(text):
                    self.paragraph(text, "Alert")
                case b.Code(code):
                    for text in code.splitlines():
                        self.paragraph(text, "Formula")
                case b.Drawing():
                    self.paragraph("The drawing that goes here is only on the HTML page.")
                case _:
                    layout = self.paragraph(str(block)).paragraph_format
                    layout.keep_with_next = isinstance(following, Table | b.Bullets) or None

    def _columns_of(self, table: Table) -> None:
        *parts, last = _parts_that_fit(table)
        for part in (*parts, last):
            headers, *rows = ([row[at] for at in part] for row in (table.headers, *table.texts))
            is_numeric = [table.columns[at].is_numeric for at in part]
            caption = table.caption if part is last else ""
            self._table(headers, rows, _column_widths(headers, rows), is_numeric, caption)

    def _plot(self, plot: Plot) -> None:
        from rdpa.views.kit.plots import plot_png  # Matplotlib is slow to import

        self.paragraph(plot.title, "Table Heading").paragraph_format.keep_with_next = True
        self.document.add_picture(io.BytesIO(plot_png(plot)), Inches(_TEXT_INCHES))
        self.paragraph(plot.caption, "Caption")

    def paragraph(self, text: str, style: str = "Normal") -> Any:
        return self._fill(self.document.add_paragraph(), text, style)

    def _fill(self, paragraph: Any, text: str, style: str) -> Any:
        paragraph._p.style = self._style_ids[style]
        if text:
            paragraph.add_run(_xml_safe(text))
        return paragraph

    def _tracked_paragraph(self, line: b.MarkedLine, style: str, keep_with_next: bool) -> None:
        paragraph = self.paragraph("", style)
        paragraph.paragraph_format.keep_with_next = keep_with_next
        signs = {part.sign for part in line}
        is_wholly_tracked = len(signs) == 1 and signs <= _TRACKED.keys()
        if is_wholly_tracked:
            # Unless its mark is tracked too, an empty paragraph stays when the text goes.
            paragraph._p.pPr.append(_element("rPr", self._change(line[0].sign)))
        for sign, text in line:
            words = _element("delText" if sign == b.STRUCK else "t")
            words.text = _xml_safe(text)
            words.set(qn("xml:space"), "preserve")
            run = _element("r", words)
            paragraph._p.append(self._change(sign, run) if sign in _TRACKED else run)
        if not is_wholly_tracked:
            self._time = next(self._times)

    def _change(self, sign: str, *runs: Any) -> Any:
        number = str(next(self._change_ids))
        return _element(_TRACKED[sign], *runs, id=number, author=AUTHOR, date=self._time)

    def _table(
        self,
        headers: Sequence[str],
        rows: Sequence[Sequence[str]],
        inches: Sequence[float],
        is_numeric: Sequence[bool],
        caption: str = "",
    ) -> None:
        """With no headers, the first column labels the rows."""
        table = self.document.add_table(0, len(inches))
        table._tbl.tblStyle_val, table.autofit = self._style_ids["Table Grid"], False
        for column, width in zip(table.columns, inches, strict=True):
            column.width = Inches(width)
        lines = [headers, *rows] if headers else rows
        for number, texts in enumerate(lines):
            row, is_header = table.add_row(), bool(headers) and not number
            flags = ("cantSplit", "tblHeader") if is_header else ("cantSplit",)
            row._tr.get_or_add_trPr().extend(map(_element, flags))
            is_kept = is_header or number + 1 < len(lines) <= _MOST_ROWS_KEPT_TOGETHER
            for column, (cell, text) in enumerate(zip(row.cells, texts, strict=True)):
                is_label = is_header or not (headers or column)
                paragraph = self._fill(
                    cell.paragraphs[0], text, "Table Heading" if is_label else "Table Text"
                )
                paragraph.paragraph_format.keep_with_next = is_kept or None
                paragraph.alignment = WD_ALIGN_PARAGRAPH.RIGHT if is_numeric[column] else None
                if is_label:
                    cell._tc.get_or_add_tcPr().append(_shading(_WASH))
        # Word joins two tables that have nothing between them.
        self.paragraph(caption, "Caption" if caption else "After Table")


def _xml_safe(text: str) -> str:
    return printable(NOT_XML.sub("\ufffd", text))


def _element(name: str, *children: Any, **attributes: str) -> Any:
    element = OxmlElement(f"w:{name}", {qn(f"w:{key}"): value for key, value in attributes.items()})
    element.extend(children)
    return element


def _shading(colour: str) -> Any:
    return _element("shd", val="clear", color="auto", fill=colour)


def _inches(letters: int) -> float:
    return _CELL_PADDING_INCHES + _LETTER_INCHES * (letters + 1)  # a header is bold


def _longest_word(column: Sequence[str]) -> int:
    return min(max((len(word) for text in column for word in text.split()), default=1), _LONGEST_UNBROKEN)


def _parts_that_fit(table: Table) -> list[list[int]]:
    """A figure is never broken over lines: columns that do not fit continue in another table."""
    widths = [_inches(_longest_word(column)) for column in zip(table.headers, *table.texts, strict=True)]
    labels, figures = list(range(table.label_count)), list(range(table.label_count, len(widths)))
    for size in range(len(figures), 0, -1):
        parts = [labels + figures[max(end - size, 0) : end] for end in range(len(figures), 0, -size)][::-1]
        is_even = len(parts[0]) >= len(parts[-1]) - 1
        if is_even and all(sum(widths[at] for at in part) <= _TEXT_INCHES for part in parts):
            return parts
    return [labels + figures]


def _column_widths(headers: Sequence[str], rows: Sequence[Sequence[str]]) -> list[float]:
    """In inches. A short text stays on one line, and the room that is left goes to the long ones."""
    columns = list(zip(headers, *rows, strict=True))
    words, texts = list(map(_longest_word, columns)), [max(map(len, own[1:]), default=1) for own in columns]
    unbroken = [min(max(pair), _LONGEST_UNBROKEN) for pair in zip(words, texts, strict=True)]
    if sum(map(_inches, unbroken)) > _TEXT_INCHES:
        unbroken = words
    least = list(map(_inches, unbroken))
    wanted = [
        max(*map(len, own), letters) - letters + 1 for own, letters in zip(columns, unbroken, strict=True)
    ]
    if (spare := _TEXT_INCHES - sum(least)) < 0:
        return [width * _TEXT_INCHES / sum(least) for width in least]
    return [width + spare * more / sum(wanted) for width, more in zip(least, wanted, strict=True)]


def _define_styles(document: Any) -> dict[str, str]:
    """Returns each style's id by its name."""
    styles = document.styles
    for name, (font, size, bold, colour, before, after) in _STYLES.items():
        if name not in styles:
            styles.add_style(name, WD_STYLE_TYPE.PARAGRAPH).base_style = styles["Normal"]
        style = styles[name]
        # The template's theme fonts would win over these, and its title has a coloured rule.
        for part in style.element.xpath("w:rPr | w:pPr/w:pBdr | w:pPr/w:tabs"):
            part.getparent().remove(part)
        if wash := {"Formula": _WASH, "Alert": _ALERT_WASH}.get(name):
            # This goes in first, since the schema puts it before the spacing.
            style.element.get_or_add_pPr().append(_shading(wash))
        style.font.name, style.font.size, style.font.bold = font, Pt(size), bold
        style.font.color.rgb = RGBColor.from_string(colour)
        layout = style.paragraph_format
        layout.space_before, layout.space_after, layout.line_spacing = Pt(before), Pt(after), 1.08
    formula = styles["Formula"].paragraph_format
    formula.left_indent, formula.first_line_indent = Inches(0.55), Inches(-0.3)
    styles["Rule Text"].paragraph_format.left_indent = Inches(0.25)
    for border in styles["Table Grid"].element.xpath("w:tblPr/w:tblBorders/*"):
        border.set(qn("w:color"), _RULE)
    return {name: styles[name].style_id for name in (*_STYLES, "List Bullet", "Table Grid")}


def _set_up_pages(document: Any, command: str) -> None:
    page = document.sections[0]
    page.page_width, page.page_height = Inches(8.5), Inches(11)
    page.left_margin = page.right_margin = page.top_margin = page.bottom_margin = Inches(1)
    page.header.paragraphs[0].text = f"Reliability Deployment Price Adder: {command}"
    footer = page.footer.paragraphs[0]
    footer.paragraph_format.tab_stops.add_tab_stop(Inches(_TEXT_INCHES), WD_TAB_ALIGNMENT.RIGHT)
    for text, field in ((f"{DISCLAIMER}\tPage ", "PAGE"), (" of ", "NUMPAGES")):
        footer.add_run(text)
        footer._p.append(_element("fldSimple", footer.add_run("1")._r, instr=field))


def _set_properties(document: Any, title: str) -> None:
    properties = document.core_properties
    properties.title, properties.comments = _xml_safe(title)[:_LONGEST_PROPERTY], ""
    properties.author = properties.last_modified_by = properties.category = AUTHOR
    properties.created = properties.modified = datetime.now(UTC).replace(microsecond=0)
    relationships = document.part.package.rels
    for key in [key for key, link in relationships.items() if link.reltype == RELATIONSHIP_TYPE.THUMBNAIL]:
        del relationships[key]  # a picture of the empty template
    for setting in document.settings.element.xpath("w:compat/w:compatSetting[@w:name='compatibilityMode']"):
        setting.set(qn("w:val"), "15")  # or Word opens it in its compatibility mode
