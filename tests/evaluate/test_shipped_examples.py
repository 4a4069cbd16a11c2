"""Each revision that can move a price has an example that shows it. Its file has the arithmetic."""

import re
import shlex

import pytest

import rdpa
from rdpa.case.examples import example_names, example_text
from rdpa.rules.files.library import load_library
from support.cli import rdpa_command
from support.sampling import sampled

# revision: example, the rules without and with it, a quantity, and its value under each
SHOWN = {
    "before-nprr744": ("early-rules", "2017-06-01", "2017-05-31", "adders.energy", 13, 14),
    "before-nprr768": ("early-rules", "2018-07-01", "2018-06-30", "adders.energy", 15, 13),
    "before-nprr884": ("early-rules", "2020-05-29", "2020-05-28", "adders.energy", 12, 15),
    "before-nprr1006": ("early-rules", "2020-06-10", "2020-06-09", "adders.energy", 3.5 + 20 / 3, 12),
    "puct-51617": ("winter-storm", "nprr626", "puct-51617", "adders.energy", 0, 9000 - 1200 - 100),
    "nprr1081": ("winter-storm", "nprr626", "nprr1081", "adders.energy", 0, 9000 - 1200 - 100),
    "nprr1093": ("load-resources", "nprr1081", "nprr1093", "adders.energy", 9, 4),
    "nprr1148": ("load-resources", "nprr1093", "nprr1148", "adders.energy", 4, 7),
    "rtc-b": ("services", "nprr1148", "rtc-b", "adders.rrs", None, 300 - 250),
    "nprr1311": ("load-shed", "rtc-b", "nprr1311", "adders.regup", 9052 - 15, 5000 - 15),
    "contract-caps": ("contracted-unit", "nprr1311", "contract-caps", "dispatch.lmp.MOBILE", 70 + 2600, 2500),
    "nprr1330": ("rmr-unit", "contract-caps", "nprr1330", "dispatch.lmp.OLD_STEAM", 105, 600),
    "nprr1323": ("shortage", "2026-08-26", "2026-08-27", "dispatch.capped_lmp.WIND", 1500, 5000),
    "nprr826": ("rmr-unit", "nprr1323", "nprr826", "dispatch.lmp.OLD_STEAM", 600, 270.002),
    "nprr930": ("ruc-offers", "nprr1323", "nprr930", "adders.energy", 250 - 99.5, 4500 - 99.5),
    "nprr1019": ("ruc-offers", "nprr1323", "nprr1019", "adders.energy", 250 - 99.5, 4500 - 99.5),
    "as-operated": ("ruc-offers", "nprr1323", "as-operated", "adders.energy", 250 - 99.5, 5000 - 99.5),
    "nprr1325": ("provisional-load", "nprr1323", "nprr1325", "dispatch.base_points.DATA_CENTER", 100, 60),
    "nprr1279": ("fuel-cost", "2027-03-31", "2027-04-01", "dispatch.lmp.LOCAL", 16 * 12 + 4, 16 * 3.5 + 4),
    "nprr904": ("dc-ties", "nprr1311", "nprr904", "adders.energy", 3, 8),
    "nprr1006": ("load-programs", "nprr1311", "nprr1006", "adders.energy", 0, 1),
    "nprr1091": ("offline-reserves", "nprr1311", "nprr1091", "adders.energy", 0, 2),
    "nprr1105": ("slow-ramp", "nprr1311", "nprr1105", "adders.energy", 0, 5.5),
    "nprr1188": ("controllable-load", "nprr1311", "nprr1188", "adders.energy", 3, 5),
    "nprr1238": ("load-programs", "nprr1311", "nprr1238", "adders.energy", 0, 2),
    "nprr1307": ("mitigation-plan", "nprr1311", "nprr1307", "adders.energy", 0, 4),
    "nprr1307-vistra": ("operator-load-shed", "nprr1307", "nprr1307-vistra", "adders.energy", 4, 5.5),
    "load-shed-recall-sketch": (
        "load-shed-recall",
        "nprr1311",
        "load-shed-recall-sketch",
        "adders.energy",
        0,
        6,
    ),
    "nprr1309": ("offline-reserves", "nprr1311", "nprr1309", "adders.energy", 0, 3),
    "nprr1315-companion": ("load-programs", "nprr1311", "nprr1315-companion", "adders.energy", 0, 3.5),
    "nprr1214-sketch": (
        "import-line",
        "nprr1311",
        "nprr1214-sketch",
        "outputs.indifference_payment.CITY",
        None,
        500,
    ),
}
OFFER_CAP = ("contracted-unit", "nprr1311", "nprr1315-companion", "dispatch.lmp.MOBILE", 70 + 2600, 2000)


def quantity(result, path):
    *parents, last = path.split(".")
    for key in parents:
        result = result.get(key, {})
    return result.get(last)


@pytest.mark.parametrize("revision, row", [*SHOWN.items(), ("nprr1315-companion", OFFER_CAP)])
def test_the_example_shows_the_revision_and_compare_names_it(revision, row):
    example, without, with_it, path, *expected = row
    compared = rdpa.compare(f"example:{example}", [without, with_it]).to_dict()
    assert [quantity(each, path) for each in compared["results"]] == pytest.approx(expected, abs=0.005)
    difference = next(each for each in compared["differences"] if path.startswith(each["quantity"]))
    assert {cause["revision"] for cause in difference["causes"]} == {revision}


def test_no_revision_that_can_move_a_price_lacks_one():
    library = load_library(None)
    changing = {name for name, each in library.revisions.items() if each.patch.changes}
    first_rules_and_definitions = {"nprr626", "nprr1198"}
    # No single run can show these, so each has a series among its own examples.
    over_time = {"emergency-pricing-always", "low-offer-cap-always", "nprr1081-lcra"}
    assert changing - SHOWN.keys() - library.parameter_files == first_rules_and_definitions | over_time


def test_two_units():
    result = rdpa.run("example:two-units")
    assert (result.dispatch.system_lambda, result.adders["energy"]) == pytest.approx((65, 5))


@pytest.mark.parametrize("name", sampled(example_names()))
def test_each_says_that_it_is_synthetic_and_its_commands_run(name):
    text = example_text(name)
    assert "# Synthetic." in text
    for line in re.findall(r"^# +rdpa (.*)", text, re.MULTILINE) or [f"run example:{name}"]:
        ran = rdpa_command(*shlex.split(line))
        assert ran.status == 0, ran.err
