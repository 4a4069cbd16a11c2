"""Workbooks as users keep them, written by openpyxl."""

import io
import zipfile

import openpyxl

from support.reports import zipped


def workbook(rows, change=lambda sheet: None):
    """The bytes of a workbook whose sheet `events` has these rows, after `change` has had its way with it."""
    book = openpyxl.Workbook()
    book.active.title = "events"
    for row in rows:
        book.active.append(row)
    change(book.active)
    book.save(stream := io.BytesIO())
    return stream.getvalue()


def with_sheet_xml(data, change):
    """The workbook with the text of its first sheet changed, for what openpyxl cannot write."""
    with zipfile.ZipFile(io.BytesIO(data)) as book:
        parts = {name: book.read(name) for name in book.namelist()}
    before = parts[name := "xl/worksheets/sheet1.xml"].decode()
    parts[name] = change(before)
    assert parts[name] != before
    return zipped(parts)
