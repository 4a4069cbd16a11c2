"""Each refusal has the file, the line, the cause and a next move."""

import pytest

from support.written_cases import HEAD, case_text, load_text, refusal

DATE = "commercial_operations_date: 2010-05-01"
LINE = "{name: L, competitive: true, limit_mw: 1, flow_mw: 1, max_shadow_price: 9"

IN_A_RESOURCE = [
    ({"ramp_upp": 1}, "Resource 'A' has an unknown key 'ramp_upp'. Did you mean 'ramp_up'?"),
    ({"om": 1}, "It belongs inside `costs`."),
    ({"HSL": 1}, "Resource 'A' has `hsl` twice."),
    ({"hsl": None}, "Resource 'A' has no `hsl`."),
    ({"name": None}, "Resource 1 has no `name`."),
    ({"name": "true"}, "should be text, not True. Put it in quotes"),
    ({"output": "null"}, "`output` of resource 'A' is empty."),
    ({"offer": None}, "has no `offer`"),
    ({"kind": "battery"}, "'battery', which is not known. Use one of: clr, esr, generator, load."),
    ({"technology": "nucular"}, "Did you mean 'nuclear'?"),
    ({"hsl": ".nan"}, "'.nan' is not a finite number"),
    ({"hsl": "Infinity"}, "not a finite number"),
    ({"hsl": "1e999"}, "not a finite number"),
    ({"hsl": "1e10"}, "too large"),
    ({"hsl": "true"}, "not a finite number"),
    ({"hsl": "1,250"}, "write 1250, not 1,250"),
    ({"hsl": "1,250", "output": "1,250"}, "write 1250, not 1,250"),
    ({"hsl": "100, mitigated"}, "'mitigated' stands alone"),
    ({"ramp_up": -1}, "is -1. It must be 0 or more."),
    ({"rmr": "maybe"}, "neither true nor false"),
    ({"lsl": 101}, "is 101, above its `hsl` of 100"),
    ({"kind": "clr", "lsl": -100, "hsl": 0}, "write them as positive"),
    ({"offer": "[[0, 20], [100, 19]]"}, "`offer` of resource 'A' falls from 20 to 19 at 100 MW."),
    ({"offer": "[[0, 20], [100, 21]]", "kind": "clr"}, "rises from 20 to 21"),
    ({"offer": "[[50, 20], [40, 21]]"}, "goes back from 50 MW to 40 MW"),
    ({"offer": "[[0, 20], [1,250, 30]]"}, "has a point of 3 values. A point is [MW, price]. Between"),
    ({"offer": "[[20]]"}, "has a point of 1 value."),
    ({"offer": "[0, 20]"}, "should be a list of [MW, price] points"),
    ({"offer": "20"}, "[[0, 20]] for a flat price"),
    ({"offer": "[]"}, "has no points"),
    ({"offer": "[[0, NaN]]"}, "not a finite number"),
    ({"offer": "[[0, 1e12]]"}, "too large"),
    ({"moc": "[[0, 9], [0, 8]]"}, "`moc` of resource 'A' falls"),
    ({"costs": f"{{{DATE}, heat_rate: [[0, 9], [5, 8]]}}"}, "`costs.heat_rate` of resource 'A' falls"),
    ({"costs": "{om: 1}"}, "has no `commercial_operations_date`"),
    ({"costs": "{commercial_operations_date: 5/1/65}"}, "century"),
    ({"costs": f"{{{DATE}, oil_pct: 60, solid_pct: 41}}"}, "add up to 101%"),
    ({"costs": f"{{{DATE}, heat_rate: [[0, 9]], quick_start: {{start_om: 1}}}}"}, "has no `start_fuel`"),
    ({"costs": f"{{{DATE}, quick_start: {{start_om: 1, start_fuel: 1}}}}"}, "without `costs.heat_rate`"),
    ({"kind": "esr", "soc": "{mwh: 1, max_mwh: 2}"}, "`soc` of resource 'A' has no `min_mwh`"),
    ({"kind": "esr", "soc": "{mwh: 1, min_mwh: 3, max_mwh: 2}"}, "above its `soc.max_mwh`"),
    ({"kind": "esr", "soc": "{mwh: 1, min_mwh: 0, max_mwh: 2, charge_efficiency: 85}"}, "from 0 to 1"),
    ({"soc": "{mwh: 1, min_mwh: 0, max_mwh: 2}"}, "only for an ESR, and this is a generator"),
    ({"kind": "esr", "qse_hsl": 1}, "only for a generator"),
    ({"contract_moc": 1}, "means nothing without `contract`"),
    ({"qse_as_capability": "{rrs: 1}"}, "means nothing without `qse_hsl`"),
    ({"contract": "transmission", "contract_constraints": "[L]"}, "no such constraint. Add it under"),
    ({"as_capability": "{rrs: 1, rrs_pfr: 2}"}, "has `rrs` twice"),
    ({"as_capability": "{rrs: -1}"}, "0 or more"),
    ({"as_capability": "[rrs]"}, "should be a mapping, not a list"),
    ({"as_offers": "{mw: 1, rrs: 1}"}, "should be a list, not a mapping"),
    ({"as_offers": "[{rrs: 1}]"}, "a block that has no `mw`"),
    ({"as_offers": "[{mw: 1}]"}, "a block that prices no service"),
    ({"as_offers": "[{mw: 1, rrs: 1, regup:12}]"}, "a space after the colon"),
    ({"as_offers": "[{mw: 1, rrs: 1, regup: }]"}, "`as_offers.regup` of resource 'A' is empty"),
]

AFTER_THE_RESOURCE = [
    ("deployment: []", "The case has an unknown key 'deployment'. Did you mean 'deployments'?"),
    ("gtbd_mw: 1", "it is on line 3 too"),
    ("eea_level: 4", "from 0 to 3"),
    ("eea_level: 1.5", "a whole number"),
    ("  - {name: ' A', hsl: 1, lsl: 0, output: 0, offer: [[0, 1]]}", "also that of the resource on line 5"),
    ("reserves: {rtolcap: 1, mu: 1}", "`reserves` lacks `rtoffcap` and `sigma`."),
    ("reserves: {rtorpa: 1, rtolcap: 1}", "Give either `rtorpa`, or all of"),
    ("demand_curves: {rrs: [[0, 1], [5, 2]]}", "`demand_curves.rrs` rises from 1 to 2"),
    ("demand_curves: {rrs: [[-5, 1]]}", "0 or more"),
    ("deployments: [{kind: ers}]", "Deployment 'ers' has no `mw`."),
    ("deployments: [{kind: ers, mw: -1}]", "0 or more"),
    ("deployments: [{kind: ers, mw: 1,250}]", "A comma cuts a number in two, before 250."),
    ("deployments: [ers]", "Deployment 1 should be a mapping, not 'ers'."),
    (
        "deployments: [{kind: ers, mw: 1, start: 2026-08-12T18:00, recall: 2026-08-12T17:00}]",
        "before its `start`",
    ),
    ("deployments: [{kind: ers, mw: 1, start: 2026-11-01T01:30}]", "is ambiguous"),
    ("deployments: [{kind: ers, mw: 1, start: 2026-03-08T02:30}]", "never happened"),
    ("deployments: [{kind: ers, mw: 1, start: 16:30}]", "'16:30' is not a date or a time"),
    (f"constraints: [{LINE}}}]", "Constraint 'L' has no `shift_factors`."),
    (f"constraints: [{LINE}, shift_factors: {{AA: 1}}}}]", "no such resource. Did you mean 'A'?"),
    (f"constraints: [{LINE}, shift_factors: {{A: 1, a: 1}}}}]", "names 'a' twice"),
    (f"constraints: [{LINE}, shift_factors: {{A: 50}}}}]", "from -10 to 10"),
    (
        f"constraints: [{LINE}, shift_factors: {{}}}}, {LINE}, shift_factors: {{}}}}]",
        "also that of the constraint",
    ),
]

WHOLE_FILES = [
    ("- 1", 1, "This is not a case: it is a list."),
    ("format: 2\nnew_key: 1", 1, "a newer rdpa is needed"),
    ("time: 2026-08-12", 1, "'format' is missing"),
    (HEAD, 1, "The case has no `resources`."),
    (HEAD + "resources: []", 4, "at least one resource"),
]


@pytest.mark.parametrize(
    ("text", "line", "says"),
    [
        *((case_text(**keys), 5, says) for keys, says in IN_A_RESOURCE),
        *((case_text(after), 6, says) for after, says in AFTER_THE_RESOURCE),
        *WHOLE_FILES,
    ],
    ids=lambda value: str(value)[-40:],
)
def test_a_fault_is_named_where_it_stands(text, line, says):
    error = refusal(load_text, text)
    assert str(error).startswith(f"case.yaml:{line}:")
    assert says in str(error)
    assert error.hint


def test_a_falling_offer_points_at_the_point_that_falls():
    text = case_text(offer="[[0, 20],\n      [10, 30],\n      [20, 25]]")
    assert str(refusal(load_text, text).place) == "case.yaml:7:7"
