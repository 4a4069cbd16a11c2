"""What kind of synthetic days to make."""

from dataclasses import dataclass

from rdpa.common.errors import RdpaError

_RANGES = {"resources": (20, 20_000), "runs": (1, 1_440), "seed": (0, 2**63), "constraints": (0, 200)}
_MOST_ROWS = 4_000_000


@dataclass(frozen=True)
class Recipe:
    """The settings for synthetic days. `runs` is for a 24-hour day, and the fleet is always ERCOT's size.

    `constraints` come with random shift factors, and no published price reflects them. A `congested` day is
    cleared on a whole grid, whose factors are in no file.
    """

    resources: int = 1300
    runs: int = 288
    seed: int = 1
    constraints: int = 0
    always_active: bool = False
    congested: bool = False

    def __post_init__(self) -> None:
        for name, (least, most) in _RANGES.items():
            if not least <= getattr(self, name) <= most:
                cause = f"A synthetic day cannot have {name} of {getattr(self, name):,}."
                raise RdpaError(cause, f"Choose from {least:,} to {most:,}.")
        if self.resources * self.runs > _MOST_ROWS:
            cause = f"Resources times runs is over the limit of {_MOST_ROWS:,} rows a day."
            raise RdpaError(cause, "Ask for fewer of either.")
