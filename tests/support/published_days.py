"""Synthetic adder reports in the layout of each era, and drafts to replay on them."""

from rdpa.common.times import parse_time
from support.reports import saved
from support.study import stamped

_MW_COLUMNS = ("RTRRUC", "RTRRMR", "RTDNCLR", "RTDCTIEIMPORT", "RTDCTIEEXPORT", "RTBLTIMPORT", "RTBLTEXPORT")
# Only a pricing run can tell what this does, where pumps are curtailed.
PUMPS = """
add:
  categories:
    pumps: {cite: '1', says: A test.}
  steps:
    add_pumps: {cite: '2', says: A test., add_to_gtbd: sum(pumps.mw)}
"""
CAP_OF_3 = """
extends: [nprr1311, nprr1198]
replace:
  steps:
    energy_adder: {cite: '1', says: A test., value: 'min(lambda_rise, 3 $/MWh) if any_category_active else 0'}
"""


def ercots_row(time, adder=0, **cells):
    """A run with a lambda of 70, in which 100 MW of ERS are deployed for each $1 of the adder."""
    stamp, is_new = stamped(time), parse_time(time) >= parse_time("2025-12-05")
    adders = {"RTRDPA": adder} if is_new else {"RTORDPA": adder, "RTORPA": 0}
    head = {"SCEDTimestamp": stamp["stamp"], "RepeatedHourFlag": stamp["flag"], "SystemLambda": 70}
    return head | adders | dict.fromkeys(_MW_COLUMNS, 0) | {"RTDERS": adder * 100} | cells


def adder_report(folder, adder_at, name="adders.csv", **cells):
    return saved(folder, name, [ercots_row(time, adder, **cells) for time, adder in adder_at.items()])


def on_top(folder, body):
    """The SPEC of the rules in force with a draft that has this body."""
    head = "format: 1\nid: draft\ntitle: A test\nstatus: draft\n"
    return f"+{saved(folder, 'draft.yaml', head + body)}"


def under(table, spec, *columns):
    return table.filter(rules=spec).select(columns).rows()
