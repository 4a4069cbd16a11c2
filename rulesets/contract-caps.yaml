# yaml-language-server: $schema=../schemas/ruleset.schema.json
format: 1
id: contract-caps
title: A Resource contracted for a constraint gets an offer cap low enough for SCED to dispatch it
status: in-force
extends: nprr1311
effective: 2026-08-01
source: Protocols 4.4.9.4.1, in the edition of 2026-08-01
unconfirmed: >-
  The NPRR number is unknown. The effective date is that of the first edition of the Protocols in which the change was
  seen.
add:
  steps:
    relief_value:
      cite: 4.4.9.4.1(1)(b)
      says: >-
        When no Market Notice value is given, a contracted Resource's cap is estimated from the constraints that it
        was contracted to relieve. For each such constraint, multiply the Resource's relieving shift factor by the
        constraint's maximum Shadow Price. The estimate is the lowest of those products.
      mark: unconfirmed
      value: lowest(-shift_factor * constraint.max_shadow_price if contracted_for else missing)
    contract_cap_estimated:
      cite: 4.4.9.4.1(1)(b)
      says: The result notes when the Mitigated Offer Cap of a Resource contracted for a constraint is an estimate.
      mark: unconfirmed
      note:
        when: lacks_market_notice and given(relief_value)
        text: With no `contract_moc`, the offer cap is an estimate from shift factors and maximum shadow prices.
    contract_cap_unknown:
      cite: 4.4.9.4.1(1)(b)
      says: >-
        The result notes when a Resource is contracted for a constraint, but the case gives neither its Mitigated
        Offer Cap nor the constraints from which to estimate one.
      mark: unconfirmed
      note:
        when: lacks_market_notice and not given(relief_value)
        text: >-
          With no `contract_moc` or `contract_constraints`, a unit contracted for transmission keeps the earlier
          offer cap above VOLL, so SCED may use it less than ERCOT's would.
    lacks_market_notice:
      cite: 4.4.9.4.1(1)(b)
      says: >-
        This identifies each mitigated Generation Resource that is contracted for a transmission constraint, and for
        which the case does not give the cap from ERCOT's Market Notice.
      mark: ercot
      value: capped_offer and kind == 'generator' and contract == 'transmission' and not given(contract_moc)
replace:
  steps:
    contract_cap:
      cite: 4.4.9.4.1(1)(b)
      says: >-
        A Resource under contract to ERCOT has a Mitigated Offer Cap above VOLL. The model sets that cap at VOLL plus
        $1/MWh. If the contract is for a transmission constraint, the cap is instead the value in ERCOT's Market
        Notice, or else an estimate of that value, with no upper limit.
      mark: ercot
      value: default(default(contract_moc, relief_value) if contract == 'transmission' else missing, voll + 1 $/MWh)
renumber:
  esr_cap: 4.4.9.4.1(1)(c)
  esr_moc_left_out: 4.4.9.4.1(1)(c)
  quick_start_om: 4.4.9.4.1(1)(d)
  hydro_cost: 4.4.9.4.1(1)(e)
  wafp_counts: 4.4.9.4.1(1)(f)
  wafp_left_out: 4.4.9.4.1(1)(f)
  wafp_threshold: 4.4.9.4.1(1)(f)(i)
  wafp_is_exceptional: 4.4.9.4.1(1)(f)(i)
  wafp_basis_qualifies: 4.4.9.4.1(1)(f)(iii)
  wafp_least_purchased_pct: 4.4.9.4.1(1)(f)(iv)
  wafp_purchases_suffice: 4.4.9.4.1(1)(f)(iv)
examples:  # synthetic
  - name: >-
      NOTICE's $2,500 cap is above RTSWCAP but below its relief's worth of 70 + 0.8 x 3,500, so SCED takes 40 / 0.8 =
      50 MW
    case: &grid
      time: 2026-08-12T19:30
      gtbd_mw: 5000
      resources:
        - &fleet {name: FLEET, hsl: 10000, lsl: 0, output: 5000, offer: [[0, 20], [10000, 120]]}
        - &notice {name: NOTICE, contract: transmission, contract_moc: 2500, mitigated: true,
                   hsl: 300, lsl: 0, output: 0, offer: [[0, 5000]]}
      constraints:
        - &line {name: LINE, competitive: false, limit_mw: 960, flow_mw: 1000, max_shadow_price: 3500,
                 shift_factors: {NOTICE: -0.8}}
    expect: {dispatch.lmp.NOTICE: 2500, dispatch.base_points.NOTICE: 50}
  - name: >-
      With no Market Notice, the cap is the lesser of 0.2 x 3,500 and 0.3 x 2,000; with no constraints either, it is
      VOLL + $1
    case:
      <<: *grid
      constraints:
        - {<<: *line, flow_mw: 0, shift_factors: {ESTIMATED: -0.2}}
        - {<<: *line, name: SECOND, flow_mw: 0, max_shadow_price: 2000, shift_factors: {ESTIMATED: -0.3}}
        - {<<: *line, name: UNRELATED, flow_mw: 0, shift_factors: {ESTIMATED: -0.01}}
      resources:
        - *fleet
        - &bare {name: UNKNOWN, contract: transmission, mitigated: true, hsl: 300, lsl: 0, output: 0, offer: [[0, 2000]]}
        - {<<: *bare, name: ESTIMATED, contract_constraints: [LINE, SECOND]}
        - {<<: *notice, name: CAPACITY, contract: capacity_insufficiency}
    expect:
      steps.offer_cap: {ESTIMATED: 600, UNKNOWN: 5001, CAPACITY: 5001}
      steps.contract_cap_estimated: [ESTIMATED]
      steps.contract_cap_unknown: [UNKNOWN]
