# yaml-language-server: $schema=../schemas/ruleset.schema.json
# Add it to any rules, as in --rules +as-operated. The opensced project also widens an ESR that sits on a limit. That
# is left out, since the text is clear on it and no report says that ERCOT does the same.
format: 1
id: as-operated
title: What ERCOT's systems are reported to do, where the text differs
status: practice
extends: nprr1323
source: The opensced project's reports on matching ERCOT's adders of 2026, and NPRR1311's PUCT Report, 2026-03-26
unconfirmed: Both readings are second-hand, and the reports are of runs in 2026 only.
replace:
  readings:
    ruc_penalty_in_step_two:
      cite: 6.5.7.3.1(2)(m)
      says: Whether relaxed units keep the penalty price after step one.
      mark: unconfirmed
      only_with: ruc_penalty_in_step_two
      value: true
      if_false: Step two mitigates their submitted offers, as written.
      if_true: They keep it in step two, since only this is reported to match the adders that ERCOT published.
    widening_never_narrows:
      cite: 6.5.7.3.1(2)(c)
      says: Whether a widened limit may be tighter than the dispatch run's, as where HDL is above HSL.
      mark: unconfirmed
      value: true
      if_false: It may, as written.
      if_true: It keeps the dispatch run's, as the opensced project does.
  steps:
    load_shed_service_price:
      cite: 6.5.7.3.1(2)(p)
      says: In firm Load shed, each service is lifted to VOLL, as NPRR1311 says that the systems were built to do.
      only_with: load_shed_service_price
      value: voll
examples:  # synthetic
  - name: In Load shed before NPRR1311, RRS goes to VOLL, and not to its curve's peak of $7,000
    case:
      time: 2026-01-15T12:00
      gtbd_mw: 50
      eea_level: 3
      demand_curves: {rrs: [[100, 7000]]}
      resources: [{name: UNIT, hsl: 100, lsl: 0, output: 50, offer: [[0, 70]]}]
      deployments: [{kind: firm_load_shed, mw: 10}]
    expect: {prices.rrs: 5000, steps.load_shed_practice_note: false}
  - name: FLEET keeps its HDL of 5,010 MW, so only the last 40 MW need the RUC unit, at the penalty price
    case: &short
      time: 2026-09-01T19:30
      gtbd_mw: 5050
      resources:
        - {name: FLEET, hsl: 5000, hdl: 5010, lsl: 0, output: 5000, offer: [[0, 70]]}
        - {name: RUC, status: ONRUC, hsl: 200, lsl: 100, output: 100, offer: [[0, 90]]}
    expect: {pricing.base_points.FLEET: 5010, adders.energy: 4930}
  - name: As written, FLEET stops at its HSL, and the RUC unit sets the price at its floor, 250 - 70 = $180
    set: {ruc_penalty_in_step_two: false, widening_never_narrows: false}
    case: *short
    expect: {pricing.base_points.FLEET: 5000, adders.energy: 180}
