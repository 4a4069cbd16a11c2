# yaml-language-server: $schema=../schemas/ruleset.schema.json
format: 1
id: nprr1330
title: An RMR Resource gets an offer cap low enough for SCED to dispatch it
status: in-force
extends: contract-caps
effective: 2026-08-01
source: Protocols 4.4.9.4.3, in the edition of 2026-08-01
unconfirmed: >-
  The NPRR number is inferred from the NPRR's title. The effective date is that of the first edition of the Protocols
  in which the change was seen.
add:
  steps:
    capped_as_rmr:
      cite: 4.4.9.4.3(1)
      says: >-
        A mitigated RMR Generation Resource has its own kind of Mitigated Offer Cap, unless the cap for a contracted
        Resource applies to it.
      mark: ercot
      value: capped_offer and kind == 'generator' and is_rmr and not given(contract)
    rmr_cap:
      cite: 4.4.9.4.3(1)
      says: >-
        An RMR Resource's Mitigated Offer Cap is set in advance, at the highest price at which SCED is still expected
        to dispatch it. The model uses the value that the case gives, or else an estimate from the constraints that
        the Resource relieves.
      mark: unconfirmed
      value: default(contract_moc, moc, relief_value) if capped_as_rmr else missing
    rmr_cap_estimated:
      cite: 4.4.9.4.3(1)
      says: The result notes when an RMR Resource's Mitigated Offer Cap is an estimate.
      mark: unconfirmed
      note:
        when: given(rmr_cap) and not given(contract_moc) and not given(moc)
        text: With no `contract_moc` or `moc`, an RMR unit's offer cap is an estimate from its `contract_constraints`.
    rmr_cap_unknown:
      cite: 4.4.9.4.3(1)
      says: >-
        The result notes when a case gives neither an RMR Resource's Mitigated Offer Cap nor the constraints from
        which to estimate one.
      mark: unconfirmed
      note:
        when: capped_as_rmr and not given(rmr_cap)
        text: >-
          With no `contract_moc`, `moc` or `contract_constraints`, an RMR unit's offer cap comes from its costs,
          and may be far below ERCOT's.
replace:
  steps:
    capped_by_costs:
      cite: 4.4.9.4.1(1)
      says: >-
        A mitigated Generation Resource's Mitigated Offer Cap is calculated from its costs, unless the Resource is
        under contract to ERCOT or the case gives its cap. An RMR Resource's cap comes from its costs only if no RMR
        cap is given or can be estimated.
      value: capped_offer and kind == 'generator' and not given(contract) and not given(moc) and not given(rmr_cap)
    offer_cap:
      cite: 4.4.9.4.1(1)
      says: >-
        A mitigated Resource's Mitigated Offer Cap is the first of these that applies: the cap for an ESR, the cap for
        a contracted Resource, the cap for an RMR Resource, the cap that the case gives, or the cost-based cap.
      cases:
        - {when: not capped_offer, then: missing}
        - {when: kind == 'esr', then: esr_cap}
        - {when: given(contract), then: contract_cap}
        - {otherwise: "default(rmr_cap, moc, cost_cap)"}
examples:  # synthetic
  - name: >-
      An RMR unit's cap is its Market Notice value, else its `moc`, else the estimate 0.2 x 3,500, else its generic
      cost of 14.5 x 4
    case:
      time: 2026-08-12T19:30
      gtbd_mw: 5000
      fuel: {fip: 4}
      constraints:
        - {name: LINE, competitive: false, limit_mw: 960, flow_mw: 0, max_shadow_price: 3500,
           shift_factors: {ESTIMATED: -0.2, GIVEN: -0.2}}
      resources:
        - {name: FLEET, hsl: 10000, lsl: 0, output: 5000, offer: [[0, 20], [10000, 120]]}
        - &rmr {name: COSTS, rmr: true, mitigated: true, hsl: 300, lsl: 0, output: 0, offer: [[0, 5000]],
                costs: {commercial_operations_date: 2010-05-01}}
        - {<<: *rmr, name: NOTICE, contract_moc: 2500, moc: [[0, 80]]}
        - {<<: *rmr, name: GIVEN, moc: [[0, 80]], contract_constraints: [LINE]}
        - {<<: *rmr, name: ESTIMATED, contract_constraints: [LINE]}
        - {<<: *rmr, name: CONTRACTED, contract: capacity_insufficiency}
        - {<<: *rmr, name: BATTERY, kind: esr}
        - {<<: *rmr, name: NOT_RMR, rmr: false}
    expect:
      steps.offer_cap: {NOTICE: 2500, GIVEN: 80, ESTIMATED: 700, COSTS: 58, CONTRACTED: 5001, BATTERY: 2000, NOT_RMR: 58}
      steps.capped_by_costs: [COSTS, NOT_RMR]
      steps.rmr_cap_estimated: [ESTIMATED]
      steps.rmr_cap_unknown: [COSTS]
