"""Adds up a replay's runs by day as they come, and then the days by month, by year and in all."""

from collections.abc import Iterator
from dataclasses import fields
from functools import cached_property

import polars as pl

from rdpa.common.basis import ANCHORED, MODEL, NEEDS_OFFERS, PUBLISHED
from rdpa.common.small_figures import DECIMALS
from rdpa.ercot.network.run_network import NetworkBasis
from rdpa.study.columns import FAILED, as_time
from rdpa.study.figures.differences import SPREAD
from rdpa.study.figures.run_amounts import (
    ENDS,
    HOURS,
    IS_PRICED,
    MWH,
    bounded,
    finite,
    is_off_zero,
    with_energy_amounts,
    with_service_amounts,
)
from rdpa.study.figures.totals import DayTotals, ServiceTotal, Totals
from rdpa.study.running.plan import Plan

_CENTS = 2  # decimals
_DOUBTS = {
    "weak": pl.col("network") == str(NetworkBasis.WEAK),
    "one_bus": pl.col("network") == str(NetworkBasis.NONE),
    "incomplete": pl.col("incomplete").is_not_null() & IS_PRICED,
}
_RUNS_OF_DAYS = {
    "published_days": "published_runs",
    "anchored_days": "anchored_runs",
    "days_needing_offers": "runs_needing_offers",
}
_SERVICE_AMOUNTS = ("dollars", "change_dollars", "per_mw", "change_per_mw")


class TotalsCollector:
    def __init__(self, plan: Plan) -> None:
        self._plan, self._first, self._services = plan, next(iter(plan.periods)), plan.services
        self._sums = _energy_sums() | self._service_sums()
        self._blocks: list[pl.DataFrame] = []

    def add(self, runs: pl.DataFrame) -> pl.DataFrame:
        """Takes whole days under all SPECs. Returns them with `spread`, `service_dollars` and no NaN."""
        amounts = with_energy_amounts(runs.lazy(), self._first)
        amounts = with_service_amounts(amounts, self._first, self._services)
        adders = (pl.col(f"adder_{service}").is_not_null() for service in self._services)
        rows = amounts.with_columns(
            *(self._over_services(name).alias(f"service_{name}") for name in _SERVICE_AMOUNTS),
            has_services=pl.any_horizontal(pl.lit(False), *adders),
            day=as_time("time").dt.date(),
        ).collect(engine="in-memory")
        self._blocks.append(rows.group_by("day", "rules", maintain_order=True).agg(**self._sums))
        dollars = pl.when("has_services").then(finite(pl.col("service_dollars").round(_CENTS)))
        runs = runs.with_columns(pl.col(pl.Float64).fill_nan(None))
        return runs.with_columns(SPREAD, service_dollars=rows.select(dollars).to_series())

    def in_all(self) -> list[Totals]:
        return self._totals()

    def by_year(self) -> list[Totals]:
        return self._totals(year=pl.col("day").dt.year())

    def by_month(self) -> list[Totals]:
        return self._totals(month=pl.col("day").dt.strftime("%Y-%m"))

    @cached_property
    def days(self) -> pl.DataFrame:
        """The table of days. A day on which every run failed has no figures."""
        rows = self._days.with_columns(**_figures("day")).select(field.name for field in fields(DayTotals))
        return rows.with_columns(pl.when(pl.col("runs") > pl.col("failed")).then(pl.col(pl.Float64)))

    def services(self) -> list[ServiceTotal]:
        """Leaves out a service that has no adder under any of the rules."""
        totals = [total for service in self._services for total in self._service_totals(service)]
        paid = {total.service for total in totals if total.runs or total.unknown_runs}
        return [total for total in totals if total.service in paid]

    @cached_property
    def _days(self) -> pl.DataFrame:
        return pl.concat(self._blocks, rechunk=True)

    def _totals(self, **period: pl.Expr) -> list[Totals]:
        days = self._days.with_columns(**{"month": pl.lit(None), "year": pl.lit(None), **period})
        highest = [f"highest_{end}" for end in ENDS]
        sums = days.group_by("month", "year", "rules", maintain_order=True).agg(
            pl.col(name for name in self._sums if name not in (*highest, "not_measured")).sum(),
            pl.col(highest).max(),
            not_measured=_each_name_once(pl.col("not_measured")),
            **{name: (pl.col(runs) > 0).sum() for name, runs in _RUNS_OF_DAYS.items()},
        )
        rows = sums.with_columns(**_figures(*period)).select(field.name for field in fields(Totals))
        return [Totals(**row) for row in rows.iter_rows(named=True)]

    def _over_services(self, name: str) -> pl.Expr:
        amounts = (pl.col(f"{service}.{name}") for service in self._services)
        return sum(amounts, pl.when(IS_PRICED).then(0.0))

    def _service_sums(self) -> dict[str, pl.Expr]:
        sums = {f"service_{name}": pl.col(f"service_{name}").sum() for name in _SERVICE_AMOUNTS}
        sums["service_runs"] = pl.col("has_services").sum()
        for service in self._services:
            dollars, change, per_mw, change_per_mw = (
                pl.col(f"{service}.{name}") for name in _SERVICE_AMOUNTS
            )
            own = {
                "runs": pl.col(f"adder_{service}").is_finite().sum(),
                "unknown_runs": (per_mw.is_nan() | change_per_mw.is_nan()).sum(),
                "per_mw": per_mw.drop_nans().sum(),
                "change_per_mw": change_per_mw.drop_nans().sum(),
                "dollars": dollars.sum(),
                "change_dollars": change.sum(),
                "known_changes": change_per_mw.is_finite().sum(),
            }
            sums |= {f"{service}.{name}": total for name, total in own.items()}
        return sums

    def _service_totals(self, service: str) -> Iterator[ServiceTotal]:
        def total(name: str, decimals: int, known_in: str) -> pl.Expr:
            amount, runs = (pl.col(f"{service}.{column}").sum() for column in (name, known_in))
            # The runs that are left out may be just those that have an adder, or a change.
            is_telling = (amount.round(decimals) != 0) | (pl.col(f"{service}.unknown_runs").sum() == 0)
            return pl.when((runs > 0) & is_telling).then(finite(amount.round(decimals))).alias(name)

        rows = self._days.group_by("rules", maintain_order=True).agg(
            *(pl.col(f"{service}.{name}").sum().alias(name) for name in ("runs", "unknown_runs")),
            total("per_mw", DECIMALS, "runs"),
            total("dollars", _CENTS, "runs"),
            total("change_per_mw", DECIMALS, "known_changes"),
            total("change_dollars", _CENTS, "known_changes"),
        )
        periods = (period for periods in self._plan.periods.values() for period in periods)
        steps = (period.ruleset.compiled.services.get(service) for period in periods)
        title = next(step for step in steps if step).node.settings.get("title", service)
        return (ServiceTotal(service=service, title=title, **row) for row in rows.iter_rows(named=True))


def _each_name_once(lists: pl.Expr) -> pl.Expr:
    names = lists.drop_nulls().unique().str.split(" ").explode().drop_nulls().unique().sort()
    return names.str.join(" ").replace("", None)


def _energy_sums() -> dict[str, pl.Expr]:
    """Sums one day under one SPEC. Except for the highest adder and the names, days can be added up."""
    basis, is_shared = pl.when(IS_PRICED).then("basis"), pl.col("change_low").is_not_null()
    anchored = pl.when(basis == MODEL).then("anchored_adder")
    parts = {
        "failed": pl.col("status") == FAILED,
        "hours": HOURS,
        "mwh": MWH,
        "shared_runs": is_shared,
        "shared_hours": pl.when(is_shared).then(HOURS),
        "shared_mwh": pl.when(is_shared).then(MWH),
        "changed_runs": is_off_zero("change"),
        "published_runs": basis == PUBLISHED,
        "anchored_runs": (basis == ANCHORED) | anchored.is_not_null(),
        "anchored_beside_model": anchored.is_not_null(),
        "anchored_dollars": anchored * MWH,
        "runs_needing_offers": basis == NEEDS_OFFERS,
        "runs_without_load": MWH.is_nan(),
        "not_measured_runs": pl.col("not_measured").is_not_null(),
    }
    for doubt, flags in _DOUBTS.items():
        parts |= {f"{doubt}_runs": flags, f"{doubt}_dollars": finite(pl.col("dollars_low")) * flags}
    for end in ENDS:
        parts |= {
            f"hours_active_{end}": HOURS * pl.col("active").fill_null(end == "high"),
            f"hours_with_adder_{end}": HOURS * is_off_zero("adder", surely=end == "low"),
            **{f"{price}_hours_{end}": HOURS * pl.col(f"{price}_{end}") for price in ("adder", "change")},
            **{f"{amount}_{end}": pl.col(f"{amount}_{end}") for amount in ("dollars", "change_dollars")},
        }
    return {
        "runs": pl.len(),
        **{name: part.sum() for name, part in parts.items()},
        **{f"highest_{end}": pl.col(f"adder_{end}").max() for end in ENDS},
        "not_measured": _each_name_once(pl.col("not_measured")),
    }


def _figures(*period: str) -> dict[str, pl.Expr]:
    """Turns sums into the figures that users see. `period` names the column that tells the periods apart."""

    def ends(name: str) -> tuple[pl.Expr, pl.Expr]:
        return pl.col(f"{name}_low"), pl.col(f"{name}_high")

    def mean(name: str, amount: str, price: str, mwh: pl.Expr, hours: pl.Expr) -> dict[str, pl.Expr]:
        low, high = (
            pl.when(mwh.is_finite() & (mwh > 0)).then(by_load / mwh).otherwise(by_time / hours)
            for by_load, by_time in zip(ends(amount), ends(f"{price}_hours"), strict=True)
        )
        return bounded(name, low, high, DECIMALS)

    def only_if(is_known: pl.Expr, figures: dict[str, pl.Expr]) -> dict[str, pl.Expr]:
        return {name: pl.when(is_known).then(figure) for name, figure in figures.items()}

    def amounts(decimals: int, *names: str) -> dict[str, pl.Expr]:
        return {name: finite(pl.col(name).round(decimals)) for name in names}

    mwh, lacking, is_shared = pl.col("mwh"), pl.col("runs_without_load"), pl.col("shared_runs") > 0
    has_load = (lacking == 0) | (lacking < pl.col("runs") - pl.col("failed"))
    has_services = pl.col("service_runs") > 0
    first_has_services = has_services.first().over(period) if period else has_services.first()
    means = mean("mean_adder", "dollars", "adder", mwh, pl.col("hours"))
    return {
        **amounts(DECIMALS, "hours"),
        **amounts(_CENTS, *(f"{doubt}_dollars" for doubt in _DOUBTS)),
        **only_if(pl.col("anchored_beside_model") > 0, amounts(_CENTS, "anchored_dollars")),
        **bounded("hours_active", *ends("hours_active"), DECIMALS),
        **bounded("hours_with_adder", *ends("hours_with_adder"), DECIMALS),
        **bounded("highest_adder", *ends("highest"), DECIMALS),
        **means,
        **only_if(mwh.is_finite() & (mwh > 0), {"load_weighted_adder": means["mean_adder"]}),
        **mean("mean_change", "change_dollars", "change", pl.col("shared_mwh"), pl.col("shared_hours")),
        **only_if(has_load, bounded("dollars", *ends("dollars"), _CENTS)),
        **only_if(has_load & is_shared, bounded("change_dollars", *ends("change_dollars"), _CENTS)),
        **only_if(has_services, amounts(_CENTS, "service_dollars") | amounts(DECIMALS, "service_per_mw")),
        **only_if(
            (has_services | first_has_services) & is_shared,
            amounts(_CENTS, "service_change_dollars") | amounts(DECIMALS, "service_change_per_mw"),
        ),
    }
