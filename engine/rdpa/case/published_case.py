"""One SCED run as ERCOT's adder report and a user's tables tell of it."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from rdpa.case.model import Case
from rdpa.case.published_runs import PublishedRuns


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class PublishedCase(Case):
    """A case for the published basis. It has no resources, and `gtbd_mw` is NaN unless a file gives it."""

    runs: PublishedRuns  # just this one
    load_mw: float | None
    has_no_offers: bool  # nobody asked for this basis: the files have no offers at all
    offers: Callable[[], Case] | None  # reads the run for the model, if the files have its offers
    with_inputs: Callable[[Mapping[str, Any]], "PublishedCase"]  # reads the run again, with those inputs too

    def __repr__(self) -> str:
        return f"<Case {self.time.isoformat()}, from ERCOT's published figures>"
