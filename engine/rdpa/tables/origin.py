"""Where a table came from."""

from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class Page:
    """One of the `pages` of a web API's result. The pages of one `query` make one table."""

    query: str
    number: int
    pages: int
    is_whole: bool


@dataclass(frozen=True, slots=True)
class Origin:
    """Where a table came from. `label` is for messages, and `names` go from outer archive to file."""

    label: str
    folder: str = ""
    names: tuple[str, ...] = ()
    page: Page | None = None
