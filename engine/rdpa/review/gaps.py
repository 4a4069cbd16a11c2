"""The figures of one case on which two rulesets part."""

from dataclasses import dataclass

from rdpa.pricing.result import Result

CENT = 0.01
_LMP = "dispatch.lmp"


@dataclass(frozen=True)
class Gap:
    figure: str  # its path in a result
    before: float
    after: float

    @property
    def size(self) -> float:
        return round(abs(self.after - self.before), 4)

    @property
    def is_lmp(self) -> bool:
        return self.figure.startswith(_LMP)


def gaps_between(before: Result, after: Result) -> tuple[Gap, ...]:
    """Adders, prices and LMPs that both have, and that are a cent or more apart."""
    old, new = _figures(before), _figures(after)
    gaps = (Gap(figure, old[figure], new[figure]) for figure in old if figure in new)
    return tuple(gap for gap in gaps if gap.size >= CENT)


def _figures(result: Result) -> dict[str, float]:
    tables = {"adders": result.adders, "prices": result.prices, _LMP: result.dispatch.lmp}
    return {f"{path}.{key}": value for path, table in tables.items() for key, value in table.items()}
