"""The published basis against the model, on synthetic days whose adder reports hold the model's own prices.

Two differences are by design, and the model is run so that they hide no others. A switched reading is no
change on this basis, so the model gets the readings in force. Under another VOLL the reserve adder keeps its
share of VOLL less lambda, so the model works the ORDC out from the reserves, and is not given RTORPA.
"""

import re
from collections import Counter

import numpy as np
import polars as pl
import pytest

import rdpa
from rdpa.rules.files.library import load_library
from rdpa.rules.formula.functions import FUNCTIONS
from rdpa.rules.formula.operators import OPERATORS
from support.drafts import save
from support.priced_days import frames, priced_day
from support.sampling import sampled, slow_unless
from support.soundness import A_CENT, LEFT_OUT, disagreements, known_runs, model_figures, probe_figures
from support.wide_draft import WideDraft

URI, ORDC_FLOORS, FIRST_RTC_B, TODAY = "2021-02-17", "2024-08-12", "2026-02-10", "2026-09-12"
DAYS = ("2020-08-12", URI, ORDC_FLOORS, FIRST_RTC_B, TODAY)
DRAFT_SEEDS = range(30)
_REVISIONS = [
    revision.id
    for revision in load_library().revisions.values()
    if revision.status not in ("parameters", "not-modelled")
]


def time_of(day):
    return day.caches[0].case.time


def with_readings_in_force(spec, time, parameters=None):
    in_force, chosen = (rdpa.ruleset(text, at=time).compiled for text in (None, spec))
    shared = set(in_force.sections["readings"]) & set(chosen.sections["readings"])
    readings = {
        name: in_force.steps[name].formulas["value"].value
        for name in shared
        if chosen.steps[name].key != in_force.steps[name].key
    }
    return rdpa.ruleset(spec, at=time, parameters=readings | (parameters or {}))


def check(day, spec, parameters=None, probes=(), turn=0):
    """Checks the whole files, and one way of leaving figures out. Returns the runs that the whole answers."""
    models = day.model(with_readings_in_force(spec, time_of(day), parameters))
    figures = [(own := model_figures(model)) and own | probe_figures(model, probes) for model in models]
    ruleset = rdpa.ruleset(spec, at=time_of(day), parameters=parameters)
    ways = ("nothing", LEFT_OUT[1 + turn % 3])
    answers = {left_out: known_runs(day, left_out).under(ruleset) for left_out in ways}
    for left_out, own in answers.items():
        assert disagreements(own, figures) == [], f"with {left_out} left out"
    return ~answers["nothing"].needs_offers & np.array([own is not None for own in figures])


@pytest.mark.slow
@pytest.mark.parametrize("date", slow_unless(DAYS, TODAY))
def test_each_day_has_every_sort_of_run_and_breaks_no_rule(date):
    day = priced_day(date, 0)
    sorts = Counter()
    for model in day.model(rdpa.ruleset(at=time_of(day))):
        adder, is_active = model["energy_adder"], bool(model.formulas.active_categories())
        is_shed = "firm_load_shed" in model.case.deployments["kind"].values and model.case.eea_level == 3
        is_capped = adder > 0 and abs(adder - model["room_under_voll"]) < 1e-6
        sorts["shed" if is_shed else "quiet" if not is_active else "capped" if is_capped else adder > 0] += 1
        sorts["short"] += model.case.gtbd_mw > model["dispatch_hdl"].sum()
        sorts["user's deployments"] += not model.case.deployments["published"].all()
        sorts["facts"] += bool(model.case.resources["deployed_for"].among(("nonspin",)).any())
        sorts["services"] += date < FIRST_RTC_B or bool(np.nanmax(model["service_adder"]) > 0)
    assert set(+sorts) == {
        "quiet",
        True,
        False,
        "capped",
        "shed",
        "short",
        "user's deployments",
        "facts",
        "services",
    }
    for left_out in LEFT_OUT:
        assert known_runs(day, left_out).breaks == []


@pytest.mark.parametrize("revision", slow_unless(_REVISIONS, "nprr1307", "nprr904"))
def test_every_shipped_revision_agrees_with_the_model(revision):
    """A past revision is put on a day before it, and in place of today's rules."""
    of = load_library().revisions[revision]
    is_pending = of.status not in ("in-force", "expired")
    is_co_optimised = "rtc-b" in {revision, *load_library().ancestors(revision)}
    date = (
        TODAY
        if is_pending
        else FIRST_RTC_B
        if is_co_optimised
        else URI
        if revision != "puct-51617"
        else DAYS[0]
    )
    day = priced_day(date, 0)
    answered = check(day, "+" + revision if is_pending else revision, turn=_REVISIONS.index(revision))
    # With no opt-outs, a unit that ERCOT did not relax may count in any run.
    assert answered.sum() >= {"before-nprr744": 0, "grey-box": 2}.get(revision, 4)


@pytest.mark.parametrize(
    ("date", "spec", "parameters", "least"),
    sampled(
        [
            (TODAY, "+nprr1307", {}, 20),
            (URI, "+nprr1081", {}, 24),
            (DAYS[0], "+nprr1081", {}, 24),
            (FIRST_RTC_B, "+nprr1311", {}, 24),
            (FIRST_RTC_B, "+as-operated", {}, 24),
            (FIRST_RTC_B, DAYS[0], {}, 4),
            *[(date, None, {"voll": 2000}, 18) for date in (URI, ORDC_FLOORS, TODAY)],
            *[(date, None, {"voll": 9500}, 16) for date in (URI, ORDC_FLOORS, TODAY)],
            (URI, None, {"minimum_contingency_level": 3000}, 22),
        ]
    ),
)
def test_a_change_after_the_pricing_run_or_in_few_runs_is_mostly_answered(date, spec, parameters, least):
    # A higher VOLL enlarges RTORPA's rounding along with it, so those figures have four decimals.
    day = priced_day(date, 0, 4) if parameters.get("voll", 0) > 2000 else priced_day(date, 0)
    assert check(day, spec, parameters, turn=least).sum() >= least


def random_draft(seed, decimals=4):
    day = priced_day(DAYS[-1 - seed % len(DAYS)], 0, decimals)
    draft = WideDraft(seed, rdpa.ruleset(at=time_of(day)))
    return day, "+" + save(draft.text), draft.probes


@pytest.mark.parametrize("seed", sampled(DRAFT_SEEDS))
def test_random_drafts_agree_with_the_model(seed):
    """The figures have four decimals, since a draft may multiply their rounding."""
    day, spec, probes = random_draft(seed)
    check(day, spec, probes=probes, turn=seed)


@pytest.mark.slow
def test_the_random_drafts_use_the_whole_language_and_most_of_their_runs_are_answered():
    used, shares = set(), []
    for seed in DRAFT_SEEDS:
        day, spec, _ = random_draft(seed)
        answers = known_runs(day).under(rdpa.ruleset(spec, at=time_of(day)))
        shares.append(1 - answers.needs_offers.mean())
        own = (step for step in answers.ruleset.compiled.steps.values() if step.node.revision == "wide")
        parts = (part for step in own for formula in step.formulas.values() for part in formula.walk())
        used |= {part.value if part.op == "call" else part.op for part in parts}
    assert {*FUNCTIONS, *OPERATORS, "if", "and", "or"} - used == set()
    assert 0.6 < np.mean(shares) < 0.95


@pytest.mark.slow
@pytest.mark.parametrize("date", [URI, TODAY])
def test_a_replay_agrees_on_both_bases_and_marks_what_the_model_marks(date):
    day = priced_day(date, 0, with_tables=False)
    pending = ["+nprr1307", "+nprr904", "+nprr1019"]
    rules = ["in-force", *(["+nprr1081", "before-nprr744"] if date == URI else pending)]
    small, offers = frames(day.adders, day.mcpcs, *day.others), frames(*day.offers)
    model = rdpa.replay(small + offers, rules, "model", workers=1).intervals
    published = rdpa.replay(small, rules, "published", workers=1, basis="published").intervals
    anchored = rdpa.replay(small + offers, rules, "anchored", workers=1, basis="published").intervals
    assert set(published["basis"]) == {"published", "needs_offers"}
    assert set(anchored["basis"]) == {"published", "anchored"}
    is_answered = published["basis"] == "published"
    assert is_answered.mean() > 0.6
    prices = [
        name for name in model.columns if re.fullmatch(r"adder_[a-z]+|system_lambda|reserve_adder", name)
    ]
    for name in prices:
        assert (published[name] - model[name]).abs().max() <= A_CENT
        assert (anchored[name] - model[name]).abs().max() <= A_CENT
    assert published["adder_energy"].is_not_null().equals(is_answered)
    assert (published["adder_energy_low"] <= model["adder_energy"] + A_CENT).all()
    assert (published["adder_energy_high"].fill_null(np.inf) >= model["adder_energy"] - A_CENT).all()
    is_marked = pl.col("not_measured").fill_null("") != ""
    assert published.select(is_marked).filter(is_answered).equals(model.select(is_marked).filter(is_answered))
