# yaml-language-server: $schema=../schemas/ruleset.schema.json
# Add this to any rules, as in --rules +as-operated. The opensced project also widens an ESR's limit when its Base
# Point is at that limit. That is left out, because the text is clear and no report says that ERCOT does the same.
format: 1
id: as-operated
title: What ERCOT's systems are reported to do, where the text differs
status: practice
extends: nprr1323
source: The opensced project's reports on matching ERCOT's adders of 2026, and NPRR1311's PUCT Report, 2026-03-26
unconfirmed: >-
  Both readings come from a third party's reports, not from ERCOT, and those reports cover only SCED runs in 2026.
replace:
  readings:
    ruc_penalty_in_step_two:
      cite: 6.5.7.3.1(2)(m)
      says: >-
        The pricing run's first step offers RUC, RMR and other relaxed Resources at the power balance penalty price.
        Does its second step do the same?
      mark: unconfirmed
      only_with: ruc_penalty_in_step_two
      value: true
      if_false: The second step starts again from the submitted offers, because the text names only the first step.
      if_true: >-
        The second step keeps the penalty price, subject to mitigation. The opensced project reports that only this
        reading matches the adders that ERCOT published in 2026 (unconfirmed).
    widening_never_narrows:
      cite: 6.5.7.3.1(2)(c)
      says: >-
        Can a widened dispatch limit be tighter than the limit in the dispatch run? This arises, for example, when a
        Resource's HDL is above its HSL.
      mark: unconfirmed
      value: true
      if_false: The widened limit applies even when it is tighter, as the text is written.
      if_true: >-
        The Resource keeps the dispatch run's limit when that is wider. The opensced project does this to match
        ERCOT's published adders (unconfirmed).
  steps:
    load_shed_service_price:
      cite: 6.5.7.3.1(2)(p)
      says: >-
        During firm Load shed, each Ancillary Service's price is raised to VOLL. NPRR1311 reports that ERCOT's systems
        were built to do this.
      only_with: load_shed_service_price
      value: voll
examples:  # synthetic
  - name: During Load shed before NPRR1311, the RRS price goes to VOLL, and not to its demand curve's peak of $7,000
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
  - name: >-
      As the text is written, FLEET stops at its HSL and the RUC unit's floor sets the price, so the adder is 250 - 70
      = $180
    set: {ruc_penalty_in_step_two: false, widening_never_narrows: false}
    case: *short
    expect: {pricing.base_points.FLEET: 5000, adders.energy: 180}
