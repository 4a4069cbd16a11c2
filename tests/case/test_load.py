import copy
import gc
import json
import pickle
from datetime import UTC, date, datetime
from decimal import Decimal
from types import MappingProxyType

import numpy as np
import pytest
import yaml

from rdpa.case.load import load_written_case
from rdpa.case.write import case_to_dict
from rdpa.common.errors import SourceLocation
from support.written_cases import EVERY_KEY, case_text, load_text, refusal


def test_values_land_in_their_columns():
    case = load_text(EVERY_KEY)
    assert case.time == datetime(2026, 11, 1, 7, 30, tzinfo=UTC)
    assert (case.gtbd_mw, case.eea_level, case.facts["reserves.mu"]) == (1250.5, 2, -900)
    assert case.resources["status"].tolist() == ["ONRUC", "OFF"]
    assert case.resources["kind"].tolist() == ["generator", "esr"]
    assert case.resources["offer"].points(1) == [(-100, 10), (100, 60)]
    assert case.resources["costs.commercial_operations_date"][0] == date(1965, 5, 1).toordinal()
    np.testing.assert_equal(case.resources["soc.mwh"], [np.nan, 20])
    assert case.deployments["recall"] - case.deployments["start"] == [55 * 60]
    assert case.shift_factors.tolist() == [[0, 0], [-0.5, 0.25]]
    assert case.contracted_for.tolist() == [[False, False], [True, False]]
    assert case.as_capability["regup"].tolist() == [20, 0]
    assert case.as_offers.resource.tolist() == [0, 0]
    np.testing.assert_equal(dict(case.as_offers.prices), {"regup": [12, np.nan], "rrs": [9, 0]})


@pytest.mark.parametrize(
    ("path", "starts"),
    [
        (("resources", 1, "status"), "OFF"),
        (("resources", 1, "ramp_up"), "name: BATTERY"),
        (("resources", 0, "costs", "wafp"), "20"),
        (("resources", 0, "as_capability", "rrs"), "50}"),
        (("resources", 0, "as_offers", "rrs"), "9}"),
        (("deployments", 0, "plan"), "mitigation_plan"),
        (("demand_curves", "rrs"), "[[0, 7051]"),
    ],
)
def test_the_rules_can_point_at_a_value(path, starts):
    place = pickle.loads(pickle.dumps(load_text(EVERY_KEY.replace("status:", "Status :")))).place(*path)
    line = EVERY_KEY.replace("status:", "Status :").splitlines()[place.line - 1]
    assert line[place.column - 1 :].startswith(starts)


@pytest.mark.parametrize(
    ("keys", "field", "expected"),
    [
        ({"status": "on"}, "status", "ON"),
        ({"status": "OFF"}, "status", "OFF"),
        ({"status": "' onRuc '"}, "status", "ONRUC"),
        ({"status": "' '"}, "status", ""),
        ({"status": "NEWSTATUS"}, "status", "NEWSTATUS"),
        ({"Technology": "Combined Cycle"}, "technology", "combined_cycle"),
        ({"' Ramp-Up '": "5e1"}, "ramp_up", 50),
        ({"hsl": "'1,250'"}, "hsl", 1250),
        ({"hsl": "0626"}, "hsl", 626),
        ({"name": "0626"}, "name", "0626"),
        ({"name": "4.10"}, "name", "4.10"),
        ({"name": "NO"}, "name", "NO"),
        ({"rmr": "Yes"}, "rmr", True),
        ({"ldl": 80, "hdl": 60}, "ldl", 80),
        ({"output": -3}, "output", -3),
        ({"output": 500}, "output", 500),
        ({"kind": "load", "offer": None}, "kind", "load"),
        ({"kind": "' CLR'", "offer": "[[0, 900], [100, 800]]"}, "kind", "clr"),
        ({"moc": "[[0, 9]]", "hdl": "null"}, "mitigated", False),
    ],
)
def test_what_the_format_allows_is_read(keys, field, expected):
    case = load_text(case_text(**keys))
    assert case.resources[field][0] == expected
    assert case.notes == ()


def test_limits_imported_from_ercot_are_taken_as_they_are():
    assert load_text(case_text("hold_unknown_statuses: true", lsl=120)).resources["lsl"][0] == 120


def test_rrs_pfr_is_rrs():
    text = case_text(
        "demand_curves: {RRS-PFR: [[5, 9]]}", as_capability="{rrs_pfr: 7}", as_offers="[{MW: 3, rrs_pfr: 2}]"
    )
    case = load_text(text)
    assert [*case.demand_curves, *case.as_capability, *case.as_offers.prices] == ["rrs"] * 3


def test_a_harmless_key_and_a_status_with_no_value_are_noted():
    case = load_text(case_text(kind="clr", mitigated="true", status=""))
    assert case.resources["status"][0] == ""
    assert case.notes == (
        "`mitigated` has no bearing on a CLR: A.",
        "A `status` with no value is read as ERCOT's blank status, not as ON: A.",
    )


def test_a_name_is_matched_in_any_case_unless_two_differ_only_so():
    line = "constraints: [{name: L, competitive: no, limit_mw: 1, flow_mw: 1, max_shadow_price: 1, "
    assert load_text(case_text(line + "shift_factors: {a: 0.5}}]")).shift_factors.tolist() == [[0.5]]
    other = "  - {name: a, hsl: 1, lsl: 0, output: 0, offer: [[0, 1]]}\n"
    assert load_text(case_text(other + line + "shift_factors: {a: 0.5}}]")).shift_factors.tolist() == [
        [0, 0.5]
    ]


def test_a_mapping_from_pyyaml_is_the_same_case_and_is_left_alone():
    data = yaml.safe_load(EVERY_KEY)
    assert data["resources"][1]["status"] is False
    before = copy.deepcopy(data)
    assert case_to_dict(load_written_case(data)) == case_to_dict(load_text(EVERY_KEY))
    assert data == before


def test_a_mapping_may_hold_pythons_and_numpys_own_types():
    unit = {
        "name": np.str_("A"),
        "status": np.True_,
        "hsl": np.int64(100),
        "lsl": Decimal("0"),
        "output": np.float32(50),
        "rmr": np.False_,
        "offer": np.array([[0, 20]]),
    }
    for time in (datetime(2026, 8, 12, 19, 30), np.datetime64("2026-08-12T19:30:00.000000000")):
        data = {
            "format": np.int8(1),
            "time": time,
            "gtbd_mw": np.float64(50),
            "resources": (MappingProxyType(unit),),
        }
        assert case_to_dict(load_written_case(data)) == case_to_dict(load_text(case_text()))


@pytest.mark.parametrize("value", [float("nan"), np.inf, 10**5000, True, [1], 1j, b"1", object()], ids=type)
@pytest.mark.parametrize("key", ["gtbd_mw", "time", "resources"])
def test_a_mapping_with_a_senseless_value_is_refused(key, value):
    error = refusal(load_written_case, yaml.safe_load(case_text()) | {key: value})
    assert key in error.cause or "Resource 1" in error.cause
    assert error.place == SourceLocation("case")


def test_a_number_that_pyyaml_cut_at_its_comma_is_refused():
    data = yaml.safe_load(case_text(as_capability="{rrs: 1,250}"))
    assert "comma" in refusal(load_written_case, data).cause


@pytest.mark.parametrize("source", [None, 3, [], b"x", "no-such.yaml", "a\0b", "."])
def test_what_is_no_source_is_refused(source):
    assert refusal(load_written_case, source).hint
    assert gc.isenabled()


SAVED = {
    "bom": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16 with no mark": lambda text: text.encode("utf-16-be"),
    "windows": lambda text: text.replace("\n", "\r\n").encode("cp1252"),
    "old mac": lambda text: text.replace("\n", "\r").encode(),
    "one name from windows": lambda text: text.encode().replace("ñ".encode(), b"\xf1", 1),
    "pasted from word": lambda text: text.replace(" ", "\xa0").encode(),
    "upper case": lambda text: text.upper().replace("PEÑASCAL", "Peñascal").encode(),
}


@pytest.mark.parametrize("saved", SAVED)
@pytest.mark.parametrize("suffix", ["yaml", "json"])
def test_a_file_is_the_same_case_however_it_was_saved(tmp_path, saved, suffix):
    clean = case_to_dict(load_text(EVERY_KEY))
    text = EVERY_KEY if suffix == "yaml" else json.dumps(clean, indent="\t", ensure_ascii=False)
    path = tmp_path / f"case.{suffix}"
    path.write_bytes(SAVED[saved](text))
    assert case_to_dict(load_written_case(path)) == clean
