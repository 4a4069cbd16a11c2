"""What a part of a document is about, so that a browser can link to it."""

from datetime import datetime
from typing import NamedTuple, Self

from rdpa.common.errors import SourceLocation


class About(NamedTuple):
    """Any of a node of the rule, a line of a file and a SCED run. `rules` labels the SPEC they are under."""

    node: str = ""
    location: SourceLocation | None = None
    run: datetime | None = None
    rules: str = ""
    command: str | None = (
        None  # explains it; a page folds it away and a file for others omits it, as it has paths
    )
    link: str = ""  # a file beside the document


class Span(str):
    """Text with a Rich style, such as "bold red", or a subject. A format may treat it as plain text."""

    style: str
    about: About | None

    def __new__(cls, text: str, style: str = "", about: About | None = None) -> Self:
        span = super().__new__(cls, text)
        span.style, span.about = style, about
        return span
