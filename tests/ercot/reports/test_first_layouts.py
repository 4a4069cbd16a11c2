"""Synthetic days of 2016 in the layouts of that time. Expected prices are from arithmetic.

FLEET offers 20 + MW / 100 and runs at 5,000 MW, so lambda is 70, and each 100 MW more add $1.
"""

import csv
from datetime import datetime, timedelta

import pytest

from support.cli import rdpa_command
from support.reports import adders, as_csv, noted, points, run_of, saved, unit, zipped
from support.study import csv_rows

MIDNIGHT = datetime(2016, 8, 11)
STAMP = "08/11/2016 19:30:14"
ADDER_HEADER = (
    "BatchID,SCEDTimestamp,RepeatedHourFlag,SystemLambda,PRC,RTORPA,RTOFFPA,RTOLCAP,RTOFFCAP,RTOLHSL,RTBP,"
    "RTCLRCAP,RTCLRREG,RTCLRBP,RTCLRLSL,RTCLRNS,RTNCLRRRS,RTOLNSRS,RTCST30HSL,RTOFFNSHSL,RTOFF10,RTOFF30,"
    "RTORDPA,RTRRUC,RTRRMR,RTDNCLR,RTDERS,RTOLLASL,RTOLHASL"
)
TRANSFERS = ("RTDCTIEIMPORT", "RTDCTIEEXPORT", "RTBLTIMPORT", "RTBLTEXPORT")
OWN_ERS = "kind,mw,start,recall\ners,600,2016-08-11 12:00,2016-08-11 13:00\n"


def old_unit(stamp, name, kind, status, offer, mw, ramp):
    low, high = offer[0][0], offer[-1][0]
    return {
        "SCED Time Stamp": stamp,
        "Repeated Hour Flag": "N",
        "Resource Name": f"SYNTHETIC_{name}",
        "Resource Type": kind,
        **points("SCED1 Curve", offer, 35, unused=0),
        **points("SCED2 Curve", offer, 35, unused=0),
        "Output Schedule": 0,
        "HSL": high,
        "HASL": high,
        "HDL": mw + 5 * ramp,
        "LSL": low,
        "LASL": low,
        "LDL": max(mw - 5 * ramp, low) if mw else 0,
        "Telemetered Resource Status": status,
        "Base Point": mw,
        "Telemetered Net Output ": mw,
        **{f"Ancillary Service {service}": 0 for service in ("REGUP", "REGDN", "RRS", "NSRS")},
        "Bid_Type": "",
        **dict.fromkeys(("Start Up Cold Offer", "Start Up Hot Offer", "Start Up Inter Offer"), ""),
        "Min Gen Cost": "",
        **points("Submitted TPO", (), 10),
        "Proxy Extension": "No",
    }


def old_load(stamp=STAMP, status="ONRL"):
    return {
        "SCED Time Stamp": stamp,
        "Repeated Hour Flag": "N",
        "Resource Name": "SYNTHETIC_LD1",
        "Telemetered Resource Status": status,
        "Max Power Consumption": ".4",
        "Low Power Consumption": 0,
        "Real Power Consumption": ".3",
        **{f"AS Responsibility for {service}": 0 for service in ("RRS", "NonSpin", "RegUp", "RegDown")},
    }


def old_adders(stamp=STAMP, **cells):
    row = {"SCEDTimestamp": stamp, "RepeatedHourFlag": "N", "SystemLambda": 70} | cells
    return dict.fromkeys(ADDER_HEADER.split(","), "0.00") | row


def ruc_mw(hour):
    return 200 * (6 <= hour < 11)


def published_ers_mw(hour):
    return 500 * (10 <= hour < 12)


def adder_at(hour):
    own_ers_mw = 600 * (hour >= 12) * min(max(1 - (hour - 13) / 10, 0), 1)
    return (ruc_mw(hour) + published_ers_mw(hour) + own_ers_mw) / 100


def write_2016(folder):
    """SCED runs every 5 minutes, and the disclosure has the first run of every 15."""
    units, loads, by_run, by_quarter = [], [], [], []
    proxy = ((0, -250), (".00999999977648258", "8999.990234375"), (28, 9000))
    for number in range(288):
        seconds = 300 * number + 14
        stamp, hour = f"{MIDNIGHT + timedelta(seconds=seconds):%m/%d/%Y %H:%M:%S}", seconds / 3600
        ruc, adder = ruc_mw(hour), round(adder_at(hour), 4)
        by_run.append(old_adders(stamp, RTORPA=3, RTORDPA=adder, RTRRUC=ruc, RTDERS=published_ers_mw(hour)))
        if number % 3:
            continue
        units += [
            old_unit(stamp, "FLEET", "CLLIG", "ONREG", ((0, 20), (10000, 120)), 5000, ramp=20),
            old_unit(stamp, "RUC", "GSREH", "ONRUC" if ruc else "OFF", ((200, 1500), (400, 1500)), ruc, 0),
            old_unit(stamp, "DAM", "HYDRO", "EMR", proxy, 0, ramp=0),
        ]
        loads.append(old_load(stamp))
        when = {
            "DeliveryDate": stamp[:10],
            "DeliveryHour": int(hour) + 1,
            "DeliveryInterval": number // 3 % 4 + 1,
        }
        by_quarter.append(when | {"RTRSVPOR": 3, "RTRSVPOFF": 0, "RTRDP": round(adder, 2), "DSTFlag": "N"})
    members = {"60d_SCED_Gen_Resource_Data": units, "60d_Load Resource_Data_in_SCED": loads}
    quoted = {f"{name}-10-OCT-16.csv": as_csv(rows, quoting=csv.QUOTE_ALL) for name, rows in members.items()}
    saved(folder, "synthetic_disclosure.zip", zipped(quoted))
    saved(folder, "synthetic_NP6-323-CD.csv", by_run)
    saved(folder, "synthetic_NP6-324-CD.csv", by_quarter)
    saved(folder, "synthetic_deployments.csv", OWN_ERS)
    return folder


@pytest.mark.slow
def test_a_day_of_2016_is_replayed_under_the_rules_of_its_date(tmp_path):
    ran = rdpa_command("replay", write_2016(tmp_path / "day"), "--out", tmp_path / "out", "--workers", 1)
    assert ran.status == 0, ran.err
    runs = csv_rows(tmp_path / "out" / "intervals.csv")
    assert len(runs) == 96
    assert {(run["status"], run["incomplete"]) for run in runs} == {("ok", "")}
    assert {(float(run["system_lambda"]), float(run["reserve_adder"])) for run in runs} == {(70, 3)}
    found = [float(run["adder_energy"]) for run in runs]
    assert found == pytest.approx([adder_at(quarter / 4 + 14 / 3600) for quarter in range(96)], abs=1e-4)
    # RUC; RUC and ERS; ERS; the table's ERS; half of it five hours after recall; none after ten.
    assert [round(found[4 * hour], 2) for hour in (6, 10, 11, 12, 18, 23)] == [2, 7, 5, 6, 3, 0]
    assert {row["status"] for row in csv_rows(tmp_path / "out" / "settlement.csv")[1:-1]} == {"sparse"}
    for misleading in ("is missing", "no column", "dc_tie", "ERCOT relaxed", "skipped"):
        assert misleading not in ran.words


@pytest.mark.parametrize("cells", [{}, dict.fromkeys(TRANSFERS, "")], ids=["no columns", "blank"])
@pytest.mark.parametrize(("year", "is_missed"), [(2018, False), (2019, True)])
def test_dc_ties_and_transfers_are_missed_only_once_they_were_reported(tmp_path, cells, year, is_missed):
    stamp = STAMP.replace("2016", str(year))
    run = run_of(tmp_path, [unit(stamp=stamp)], [old_adders(stamp, RTORDPA=2, **cells)])
    assert (noted(run, "dc_tie_import"), bool(run.incomplete_reasons)) == (
        is_missed,
        is_missed and bool(cells),
    )


def test_the_first_columns_of_deployed_mw_are_missed_in_any_year(tmp_path):
    run = run_of(tmp_path, [unit(stamp=STAMP)], [adders(STAMP, RTDERS="")])
    assert noted(run, "MW of ers blank") and noted(run, "no column for the MW of load_resource, which")


@pytest.mark.parametrize(
    ("status", "limits", "is_noted"),
    [("ONCLR", {}, True), ("ONRGL", {}, True), ("ONRL", {}, False), ("ONCLR", {"HDL": 0, "LDL": 0}, False)],
)
def test_a_clr_in_a_report_with_no_bids_is_noted(tmp_path, status, limits, is_noted):
    run = run_of(tmp_path, [unit(stamp=STAMP)], [old_load(status=status) | limits])
    assert run.case.gtbd_mw == 50
    assert noted(run, "stays at its consumption in both runs. This applies to SYNTHETIC_LD1.") == is_noted


def test_a_unit_that_ercot_did_not_relax_is_named_whether_or_not_the_rules_use_that(tmp_path):
    units = [unit(stamp=STAMP), unit("RUC", STAMP, Telemetered_Resource_Status="ONRUC")]
    run = run_of(tmp_path, units, [old_adders(RTRRUC=0)])
    assert noted(run, "`ruc_opt_out` is set for some ONRUC units") and not noted(run, "opted out")
