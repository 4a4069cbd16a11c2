"""A review's contents as a page that works offline, as Markdown for a pull request, and for Word."""

from collections.abc import Sequence
from pathlib import Path

from rdpa.views.kit.blocks import Block
from rdpa.views.kit.markdown import escaped, to_markdown
from rdpa.views.kit.page import render


def review_page(title: str, contents: Sequence[Block]) -> str:
    return render(Path(__file__).with_name("page.html"), title=title, blocks=contents)


def review_markdown(title: str, contents: Sequence[Block]) -> str:
    return f"# {escaped(title)}\n\n{to_markdown(*contents)}\n"


def review_document(title: str, contents: Sequence[Block]) -> bytes:
    from rdpa.views.kit.word import word_document  # python-docx is slow to import

    return word_document("review", title, contents)
