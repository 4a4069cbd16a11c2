# yaml-language-server: $schema=../schemas/ruleset.schema.json
format: 1
id: nprr1325
title: A Provisional CLR's bid is capped where it relieves a constraint
status: grey-box
extends: nprr1323
source: Grey boxes in Section 4 of 2026-08-01 and Section 6 of 2026-11-06; it waits for PGRR145
add:
  inputs:
    provisional_clr:
      cite: 4.4.9.4.4
      says: A case sets this to true for a Resource that is a Provisional Controllable Load Resource.
      mark: ercot
      of: resource
      default: false
  memory:
    last_shadow_price:
      cite: 4.4.9.4.4
      says: >-
        A constraint's last Shadow Price is the one that it had in the previous SCED run. Where that run was not priced
        or did not have the constraint, it is the one that the case gives.
      mark: ercot
      previous: dispatch_run.shadow_price
      at_first: constraint.previous_shadow_price
      quiet: true
  steps:
    provisional_clr_relieves:
      cite: 4.4.9.4.4
      says: >-
        A Provisional CLR relieves a constraint if each MW that it curtails reduces the flow on that constraint by at
        least 0.02 MW.
      mark: ercot
      value: kind == 'clr' and provisional_clr and -shift_factor >= 2%
    provisional_bid_margin:
      cite: 4.4.9.4.4
      says: >-
        Take the constraints that a Provisional CLR relieves, and whose Shadow Price reached 90% of its maximum in the
        previous SCED run. The CLR's bid margin is the lowest value among them of its relieving shift factor times the
        maximum Shadow Price, less $0.01/MWh. With no such constraint, the CLR's bid is not capped.
      mark: ercot
      value: >-
        lowest(-shift_factor * constraint.max_shadow_price if provisional_clr_relieves
        and given(last_shadow_price) and last_shadow_price >= 90% * constraint.max_shadow_price else missing)
        - 0.01 $/MWh
    previous_shadow_price_lacking:
      cite: 4.4.9.4.4
      says: >-
        The result notes when a Provisional CLR relieves a constraint whose Shadow Price in the previous SCED run is
        not given. Such a constraint does not cap the bid.
      mark: unconfirmed
      note:
        when: any(provisional_clr_relieves and not given(last_shadow_price))
        text: A constraint with no `previous_shadow_price` does not cap a Provisional CLR's bid.
replace:
  steps:
    dispatch_mitigated_offer:
      cite: 6.5.7.3(14)(b)(iv)
      says: >-
        In the dispatch run, a mitigated Resource's offer is lowered to its ceiling wherever it is higher. An ESR's
        offer is never lowered below the highest price on the charging side of its curve. A Provisional CLR that
        relieves a constraint near its maximum Shadow Price has its bid capped at the first step's System Lambda plus
        its bid margin.
      mark: ercot
      cases:
        - when: given(provisional_bid_margin)
          then: min(dispatch_floored_offer, dispatch_step_one.system_lambda + provisional_bid_margin)
        - when: not capped_offer
          then: dispatch_floored_offer
        - when: kind == 'esr' and lsl < 0
          then: min(dispatch_floored_offer, max(dispatch_offer_ceiling, price_below(dispatch_floored_offer, 0)))
        - otherwise: min(dispatch_floored_offer, dispatch_offer_ceiling)
    pricing_mitigated_offer:
      cite: 6.5.7.3.1(2)(m)
      says: >-
        In the pricing run, a mitigated Resource's offer is lowered to its ceiling wherever it is higher. An ESR's
        offer is never lowered below the highest price on the charging side of its curve. A Provisional CLR that
        relieves a constraint near its maximum Shadow Price has its bid capped at the System Lambda of this run's
        first step plus its bid margin.
      mark: unconfirmed
      cases:
        - when: given(provisional_bid_margin)
          then: min(pricing_floored_offer, pricing_step_one.system_lambda + provisional_bid_margin)
        - when: not capped_offer
          then: pricing_floored_offer
        - when: kind == 'esr' and lsl < 0
          then: min(pricing_floored_offer, max(pricing_offer_ceiling, price_below(pricing_floored_offer, 0)))
        - otherwise: min(pricing_floored_offer, pricing_offer_ceiling)
examples:  # synthetic
  - name: >-
      The bid is capped at lambda ($70, or $80 with ERS) + 0.1 x 3,500 - 0.01, so SCED curtails 5 / 0.1 = 50 MW to
      relieve the line
    case: &grid
      time: 2026-09-01T19:30
      gtbd_mw: 5000
      deployments: [{kind: ers, mw: 100}]
      resources:
        - &fleet {name: FLEET, hsl: 10000, lsl: 0, output: 5000, offer: [[0, 70], [5120, 70], [5120, 80]]}
        - &clr {name: PROVISIONAL, kind: clr, hsl: 100, lsl: 0, output: 100, offer: [[0, 5000]],
                inputs: {provisional_clr: true}}
      constraints:
        - &line {name: LINE, competitive: false, limit_mw: 995, flow_mw: 1000, max_shadow_price: 3500,
                 previous_shadow_price: 3150, shift_factors: {PROVISIONAL: -0.1}}
    expect:
      dispatch: {base_points.PROVISIONAL: 50, lmp.PROVISIONAL: 419.99}
      pricing.lmp.PROVISIONAL: 429.99
  - name: >-
      A constraint counts only with a shift factor of 2% and a previous Shadow Price at 90% of its maximum, and the
      lowest value sets the cap
    case:
      <<: *grid
      resources:
        - *fleet
        - *clr
        - {<<: *clr, name: FAR}
        - {<<: *clr, name: UNKNOWN}
        - {<<: *clr, name: ORDINARY, inputs: {}}
      constraints:
        - {<<: *line, flow_mw: 0, shift_factors: {PROVISIONAL: -0.1, FAR: -0.0199, ORDINARY: -0.1}}
        - {<<: *line, name: SECOND, flow_mw: 0, shift_factors: {PROVISIONAL: -0.02}}
        - {<<: *line, name: EASED, flow_mw: 0, previous_shadow_price: 3149, shift_factors: {FAR: -0.5}}
        - {name: NEW, competitive: false, limit_mw: 995, flow_mw: 0, max_shadow_price: 3500, shift_factors: {UNKNOWN: -0.5}}
    expect:
      steps.provisional_bid_margin: {PROVISIONAL: 69.99, FAR: missing, UNKNOWN: missing, ORDINARY: missing}
      steps.previous_shadow_price_lacking: [UNKNOWN]
  - name: >-
      The first run has no earlier Shadow Price, so the bid of $5,000 stands and the line is violated at $3,500. That
      caps the next run's bid, which sets a Shadow Price of 349.99 / 0.1. Once the line has eased, the cap goes a run later
    case: {<<: *grid, deployments: [], constraints: [{<<: *line, previous_shadow_price: null}]}
    series:
      length: 20 minutes
      changes:
        10 minutes: {constraints: {LINE: {flow_mw: 0}}}
      expect:
        0 minutes: {steps.last_shadow_price.LINE: missing, dispatch.base_points.PROVISIONAL: 100}
        5 minutes: {steps.last_shadow_price.LINE: 3500, dispatch.base_points.PROVISIONAL: 50}
        10 minutes: {steps: {last_shadow_price.LINE: 3499.90, provisional_bid_margin.PROVISIONAL: 349.99}}
        15 minutes: {steps: {last_shadow_price.LINE: 0, provisional_bid_margin.PROVISIONAL: missing}}
  - name: Other offers are lowered to their caps, but not below the highest price on an ESR's charging side
    set: {rtswcap: 100}
    case:
      <<: *grid
      constraints: []
      resources:
        - *fleet
        - &capped {name: CAPPED, mitigated: true, moc: [[0, 90]], hsl: 100, lsl: 0, output: 0, offer: [[0, 400]]}
        - &battery {name: ESR, kind: esr, mitigated: true, hsl: 100, lsl: -100, output: 0, hdl: 0, ldl: 0,
                    offer: [[-100, 30], [0, 30], [0, 400]]}
        - {<<: *battery, name: KEEN_ESR, offer: [[-100, 150], [0, 150], [0, 400]]}
        - {<<: *battery, name: NO_CHARGING, lsl: 0, offer: [[0, 400]]}
    expect:
      steps.dispatch_mitigated_offer: &cut {CAPPED: 90, ESR: [[-50, 30], [50, 100]], KEEN_ESR: 150, NO_CHARGING: 100}
      steps.pricing_mitigated_offer: *cut
