"""Explains a `remove` that is not a list of names, as when it is laid out like `add`."""

from collections.abc import Iterator
from typing import Any

from rdpa.common.documents.document import Document
from rdpa.common.errors import RdpaError
from rdpa.common.text import fold
from rdpa.common.wording import listed
from rdpa.rules.node import SECTIONS


def removal_fault(document: Document) -> RdpaError | None:
    removed = document.data.get("remove", [])
    if isinstance(removed, list):
        path: tuple[int, ...] = tuple(at for at, item in enumerate(removed) if isinstance(item, dict | list))
        if not path:
            return None
    else:
        path = ()
    names = listed([fold(name)[:60] for name in _names_in(removed)] or ["NAME"], most=20)
    cause = "`remove` takes only a list of names, with no sections or keys."
    return RdpaError(cause, f"Write `remove: [{names}]`.", document.place("remove", *path[:1]), "bad-value")


def _names_in(written: Any) -> Iterator[str]:
    if isinstance(written, str):
        yield from filter(str.strip, written.split(","))
    elif isinstance(written, list):
        for item in written:
            yield from _names_in(item)
    elif isinstance(written, dict):
        for key, value in written.items():
            if key in (*SECTIONS, "name"):
                yield from _names_in(value)
            elif "name" not in written:
                yield key
