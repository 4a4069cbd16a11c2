"""RUC opt-outs, from the MW that ERCOT relaxed."""

import pytest

from support.reports import adders, noted, run_of, unit, written


def opted_out(folder, ldls, relaxed, *facts):
    units = [
        unit(name, LDL=mw, Telemetered_Resource_Status="ONRUC")
        for name, mw in zip("ABCD", ldls, strict=False)
    ]
    run = run_of(folder, [unit("Z"), *units], [adders(RTRRUC=relaxed)], *facts)
    return "".join(name for name, row in written(run)["resources"].items() if row.get("ruc_opt_out")), run


@pytest.mark.parametrize(
    ("ldls", "relaxed", "expected"),
    [
        ((15, 20, 25, 13), 38, "AB"),
        ((15, 20, 25, 13), 37.4, "AB"),
        ((15, 20), 0, "AB"),
        ((20, 20.5), 20.5, "A"),
        ((15,), 0, "A"),
    ],
)
def test_the_one_set_that_explains_them_is_relaxed(tmp_path, ldls, relaxed, expected):
    names, run = opted_out(tmp_path, ldls, relaxed)
    assert names == expected
    assert noted(run, f"This applies to {', '.join(expected)}.") and not noted(run, "ERCOT relaxed 3")


@pytest.mark.parametrize(
    ("ldls", "relaxed", "differs"),
    [
        ((15, 20), 35, False),
        ((20, 20), 20, True),
        ((10, 20, 30), 30, True),
        ((15, 20), 28, True),
        ((15,), "", False),
    ],
    ids=["all", "either", "one or two", "no set", "not given"],
)
def test_otherwise_none_is_taken_to_have_opted_out(tmp_path, ldls, relaxed, differs):
    names, run = opted_out(tmp_path, ldls, relaxed)
    assert (names, noted(run, "MW of RUC units")) == ("", differs)
    assert noted(run, "gives no RTRRUC") == (relaxed == "")


@pytest.mark.parametrize(
    ("facts", "ldls", "expected"),
    [
        ("name,ruc_opt_out\nA,no\n", (20, 20), "B"),
        ("name,ruc_opt_out\nA,yes\n", (20, 20), "A"),
        ("name,ruc_opt_out\nA,no\n", (15, 20), ""),
        ("name,ruc_opt_out\nB,yes\n", (15, 20), "B"),
        ("name,qse_hsl\nA,30\n", (50, 35), "B"),
    ],
)
def test_the_users_facts_win(tmp_path, facts, ldls, expected):
    assert opted_out(tmp_path, ldls, 20, facts)[0] == expected
