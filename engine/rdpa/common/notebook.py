"""A base class that lets a result show itself as tables in a notebook."""

from collections.abc import Callable
from typing import ClassVar


class ShownInNotebook:
    # Results may not import views, so `rdpa.api` sets this.
    _to_html: ClassVar[Callable[[object], str] | None] = None

    def _repr_html_(self) -> str | None:
        return ShownInNotebook._to_html and ShownInNotebook._to_html(self)
