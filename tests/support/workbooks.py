"""Reads a workbook back, as its reader would find it."""

import openpyxl

from support.cli import rdpa_command


def workbook_from(folder, *args, status=0):
    ran = rdpa_command(*args, "--xlsx", folder / "book.xlsx")
    assert ran.status == status, ran.err
    return openpyxl.load_workbook(folder / "book.xlsx")


def records(sheet):
    headers, *rows = sheet.values
    return [dict(zip(headers, row, strict=True)) for row in rows]


def column(sheet, header):
    return [row[header] for row in records(sheet)]


def summary_rows(book):
    """The summary's rows by their first cell, without the blanks at their ends. Of two alike, the first."""
    rows = {}
    for first, *rest in book["Summary"].values:
        while rest and rest[-1] is None:
            rest.pop()
        rows.setdefault(first, rest)
    return rows


def words(*sheets):
    return "\n".join(
        cell for sheet in sheets for row in sheet.values for cell in row if isinstance(cell, str)
    )


def cells_at(book, reference):
    sheet, _, cells = reference.rpartition("!")
    found = book[sheet.strip("'")][cells.replace("$", "")]
    return [cell.value for (cell,) in found] if isinstance(found, tuple) else [found.value]


def the_chart(book, number=0):
    return book["Summary"]._charts[number]


def drawn(book, number=0):
    """The values in the cells that each series of the chart points at, by the name that it points at."""
    return {
        cells_at(book, each.tx.strRef.f)[0]: cells_at(book, (each.val or each.yVal).numRef.f)
        for each in the_chart(book, number).series
    }


def chart_titles(book):
    chart = the_chart(book)
    return [cells_at(book, each.title.tx.strRef.f)[0] for each in (chart, chart.x_axis, chart.y_axis)]
