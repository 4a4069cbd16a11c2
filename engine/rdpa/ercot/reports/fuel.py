"""A user's table of fuel prices, for every day or by date."""

from rdpa.common.fields import CASE_FIELDS
from rdpa.ercot.case_parts.building import DayReports, RunParts
from rdpa.ercot.reading.user_tables import PERIOD_FIELDS, UserTable, merge_records

FUEL = UserTable(
    id="fuel",
    title="a table of fuel prices",
    texts={"date": "date deliverydate", "fuel.fip": "fip fuelfip", "fuel.fop": "fop fuelfop"},
    required={"fip": "fuel.fip"},
    identifying="fuel.fip",
    may_have_one_column=True,
    fields=CASE_FIELDS | PERIOD_FIELDS,
    never_blank=("date",),
)


def add_to_case(day: DayReports, run: RunParts) -> None:
    prices = merge_records(day.files.records[FUEL.id], "this day")
    run.case_facts |= {name: price for name, (price, _) in prices.items()}
