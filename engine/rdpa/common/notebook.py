"""What lets a result show itself as tables in a notebook."""

from collections.abc import Callable
from typing import ClassVar


class ShownInNotebook:
    # Views are above the results in the order of imports, so `rdpa.api` supplies this.
    _to_html: ClassVar[Callable[[object], str] | None] = None

    def _repr_html_(self) -> str | None:
        return ShownInNotebook._to_html and ShownInNotebook._to_html(self)
