"""NP4-160-SG, and each resource's node."""

import gc
import weakref
from datetime import date

import pytest

from rdpa.ercot.catalog import Catalog
from rdpa.ercot.network.fitted_day import FittedDay
from rdpa.ercot.reports import load_day
from rdpa.ercot.runs import build_run
from support.reports import adders, saved, unit, zipped
from support.two_buses import lmp, reports, written

UNITS = """RESOURCE_NODE,UNIT_SUBSTATION,UNIT_NAME
SUN_ALL,SUN,UNIT1
TWO_RN1,TWO_PART,G1
TWO_RN2,TWO_PART,G2
TWO_RN,TWO,G1
STORE_RN,STORE,ESR1
,LOST,UNIT1
DARK_RN,DARK,UNIT1
"""
TRAINS = "CCP_NAME,LOGICALREOURCENODENAME\nGAS_CC1,GAS_LOGICAL\n"
PRICED = ("SUN_ALL", "TWO_RN", "TWO_RN1", "TWO_RN2", "STORE_RN", "GAS_LOGICAL", "OTHER_CC2", "MOVED")
OTHERS = {
    "Settlement_Points": "ELECTRICAL_BUS,NODE_NAME,SUBSTATION,HUB,RESOURCE_NODE\n1,1,SUN,,\n",
    "NOIE_Mapping": "PHYSICAL_LOAD,NOIE,VOLTAGE_NAME,SUBSTATION,ELECTRICAL_BUS\nA,B,138,SUN,1\n",
    "Hub_Name_AND_DC_Ties": "NAME\nHB_WEST\n",
}


def mapping(posted="04022026", **files):
    return zipped({f"SP_List_EB_Mapping/{name}_{posted}_094343.csv": text for name, text in files.items()})


def node_of(folder, name, *mappings):
    time = "2026-08-12T19:30:21"
    for number, rows in enumerate(
        [[unit(name)], [adders()], [lmp(time, node, 20) for node in PRICED], *mappings]
    ):
        saved(folder, f"file{number}", rows)
    day_files = Catalog(folder).day(date(2026, 8, 12))
    fitted = FittedDay(load_day(day_files))
    return [*fitted.nodes, None][fitted.columns_at(day_files.times[0])[0]]


@pytest.mark.parametrize(
    ("name", "node"),
    [
        ("SUN_UNIT1", "SUN_ALL"),
        ("TWO_PART_G2", "TWO_RN2"),
        ("TWO_PART_G2_J01", "TWO_RN2"),
        ("GAS_CC1_12", "GAS_LOGICAL"),
        ("OTHER_CC2_1", "OTHER_CC2"),
        ("STORE_BESS1", "STORE_RN"),
        ("TWO_PART_BESS1", None),
        ("LOST_UNIT1", None),
        ("DARK_UNIT1", None),
    ],
)
def test_a_resource_is_placed_from_the_zip_as_ercot_posts_it(tmp_path, name, node):
    packed = mapping(Resource_Node_to_Unit=UNITS, CCP_Resource_Names=TRAINS, **OTHERS)
    assert node_of(tmp_path, name, packed) == node


@pytest.mark.parametrize(
    ("posted", "node"),
    [("07012026", "MOVED"), ("01012026", "SUN_ALL"), ("08132026", "SUN_ALL"), ("04022026", None)],
)
def test_the_last_mapping_before_the_day_counts(tmp_path, posted, node):
    other = mapping(posted, Resource_Node_to_Unit=UNITS.replace("SUN_ALL", "MOVED"))
    assert node_of(tmp_path, "SUN_UNIT1", mapping(Resource_Node_to_Unit=UNITS), other) == node


def test_the_users_node_wins(tmp_path):
    assert node_of(tmp_path, "SUN_UNIT1", UNITS, "name,node\nSUN_UNIT1,moved\n") == "MOVED"


def test_a_fitted_day_is_freed_without_the_collector(tmp_path):
    """The command collects seldom, so a cycle would keep every day of a long replay in memory."""
    day_files = Catalog(written(tmp_path, reports())).day(date(2025, 7, 14))
    gc.disable()
    try:
        day = load_day(day_files)
        assert build_run(day, day_files.times[0]).network == "fitted"
        kept = weakref.ref(day.cached(FittedDay))
        del day
        assert kept() is None
    finally:
        gc.enable()


@pytest.mark.parametrize("order", [1, -1])
def test_postings_in_one_table_are_told_apart_by_their_dates(tmp_path, order):
    postings = ["2026-07-22,TWO_RN,SUN,UNIT1", "2026-08-05,MOVED,SUN,UNIT1", "2026-08-13,SUN_ALL,SUN,UNIT1"]
    table = "\n".join(["Publish Date,Resource Node,Unit Substation,Unit Name", *postings[::order]])
    assert node_of(tmp_path, "SUN_UNIT1", table) == "MOVED"
