# yaml-language-server: $schema=../schemas/ruleset.schema.json
format: 1
id: nprr1315-companion
title: Contracted Demand response and SOG count, and a Resource contracted for a constraint gets its own offer cap
status: proposed
extends: nprr1311
drafted_on: rtc-b
source: The request filed as a companion to NPRR1315
unconfirmed: >-
  The request's own NPRR number is unknown, and this models the request as it was filed. Since then, the revision
  contract-caps has brought in an offer cap with no SWCAP limit. The Protocols of 2026-11-06 have none of the
  request's items for Demand response and SOG.
add:
  parameters:
    contract_moc_cap:
      cite: 4.4.9.4.1(1)(b)
      says: >-
        The request limits the Mitigated Offer Cap of a Resource contracted for a constraint to SWCAP. RTC+B split
        SWCAP into a Real-Time and a Day-Ahead cap, and the model uses the Real-Time one.
      mark: unconfirmed
      formula: rtswcap
      unit: $/MWh
  readings:
    literal_item_range:
      cite: 6.5.7.3.1(2)(l)
      says: >-
        The revision adds its MW to GTBD in a new item after item (k), but the pricing run's SCED steps still refer
        only to items (a) to (k). Do those steps include the new MW?
      if_false: The SCED steps include the new MW, as the revision clearly intends.
      if_true: >-
        The SCED steps use only items (a) to (k), as the text is written. The deployment triggers a pricing run, but
        its MW are not in that run.
    literal_item_pointer:
      cite: 6.5.7.3.1(2)(q)
      says: >-
        The text takes the adders from item (n), which the renumbering turns from the pricing run's second step into
        its first. Which step sets the adders?
      if_false: The second step sets the adders, as it did before the renumbering.
      if_true: >-
        The first step sets the adders, as the text is written. That step uses unmitigated offers and only Competitive
        Constraints.
  categories:
    contracted_demand_response:
      cite: 6.5.7.3.1(1)(j)
      says: >-
        Demand response that ERCOT contracted under Section 6.5.1.1 counts as a reliability deployment while it is
        deployed.
    contracted_sog:
      cite: 6.5.7.3.1(1)(k)
      says: >-
        Settlement Only Generation (SOG) that ERCOT contracted under Section 6.5.1.1 counts as a reliability
        deployment while it is deployed.
  steps:
    contracted_demand_response_mw:
      cite: 6.5.7.3.1(2)(l)
      says: This is the total MW of contracted Demand response that is deployed.
      value: sum(contracted_demand_response.mw)
    contracted_sog_mw:
      cite: 6.5.7.3.1(2)(m)
      says: This is the total MW of contracted Settlement Only Generation that is deployed.
      value: sum(contracted_sog.mw)
    add_contracted_mw:
      cite: 6.5.7.3.1(2)(n)
      says: >-
        The pricing run adds the deployed MW of contracted Demand response and Settlement Only Generation to GTBD,
        unless the text's reference to items (a) to (k) is read literally.
      add_to_gtbd: 0 if literal_item_range else contracted_demand_response_mw + contracted_sog_mw
    capped_for_transmission:
      cite: 4.4.9.4.1(1)(b)
      says: >-
        A mitigated Generation Resource that is contracted for a transmission constraint has its own kind of Mitigated
        Offer Cap.
      value: capped_offer and kind == 'generator' and contract == 'transmission'
    estimated_contract_moc:
      cite: 4.4.9.4.1(1)(b)
      says: >-
        When no Market Notice value is given, a contracted Resource's cap is estimated from the constraints that it
        was contracted to relieve. The estimate is the lowest value among them of its relieving shift factor times the
        maximum Shadow Price.
      mark: unconfirmed
      value: lowest(-shift_factor * constraint.max_shadow_price if contracted_for else missing)
    contract_moc_needed:
      cite: 4.4.9.4.1(1)(b)
      says: >-
        A case is refused if a mitigated Resource is contracted for a constraint, but the case gives neither its
        Mitigated Offer Cap nor the constraints from which to estimate one.
      refuse:
        when: capped_for_transmission and not given(contract_moc) and not given(estimated_contract_moc)
        field: contract
        text: It is contracted for transmission, but nothing gives its Mitigated Offer Cap.
        hint: Give it `contract_moc`, or `contract_constraints` to estimate one from.
    contract_moc_estimated:
      cite: 4.4.9.4.1(1)(b)
      says: The result notes when the Mitigated Offer Cap of a Resource contracted for a constraint is an estimate.
      note:
        when: capped_for_transmission and not given(contract_moc)
        text: With no `contract_moc`, the offer cap is an estimate from shift factors and maximum shadow prices.
replace:
  steps:
    contract_cap:
      cite: 4.4.9.4.1(1)(b)
      says: >-
        A Resource under contract to ERCOT has a Mitigated Offer Cap above VOLL. The model sets that cap at VOLL plus
        $1/MWh. If the contract is for a transmission constraint, the cap is instead the value in ERCOT's Market
        Notice, or else an estimate of that value, with SWCAP as its upper limit.
      cases:
        - when: contract == 'transmission'
          then: min(default(contract_moc, estimated_contract_moc), contract_moc_cap)
        - otherwise: voll + 1 $/MWh
    pricing_run:
      cite: 6.5.7.3.1(2)(q)
      says: >-
        The prices that set the adder come from the second step of the pricing run. If the text's reference to item
        (n) is read literally, they come from the first step.
      value: pricing_step_one if literal_item_pointer else pricing_step_two
findings:
  - code: unread-step
    about: contracted_demand_response_mw
    cite: 6.5.7.3.1(2)(l)
    says: >-
      The new item for Demand response comes after item (k), but the pricing run's SCED steps refer only to items (a)
      to (k). The reading literal_item_range shows the effect.
  - code: unread-step
    about: contracted_sog_mw
    cite: 6.5.7.3.1(2)(m)
    says: >-
      The new item for Settlement Only Generation comes after item (k), but the pricing run's SCED steps refer only to
      items (a) to (k). The reading literal_item_range shows the effect.
  - code: unread-step
    about: pricing_step_two
    cite: 6.5.7.3.1(2)(q)
    says: >-
      The adders still refer to item (n), which the renumbering makes the pricing run's first step. The reading
      literal_item_pointer shows the effect.
  - code: base-changed
    about: nprr1311
    cite: 6.5.7.3.1(2)(r)
    says: >-
      The request was drafted before NPRR1311, and shows the older Load shed price for Ancillary Services. The model
      assumes that it is not meant to undo NPRR1311.
  - code: base-changed
    about: contract-caps
    cite: 4.4.9.4.1(1)(b)
    says: >-
      An offer cap with no SWCAP limit has come into force since the request was filed. The model lets the request's
      cap override it.
  - code: drafting
    about: contracted_sog
    cite: 6.5.7.3.1(2)(m)
    says: >-
      The item for Settlement Only Generation twice refers to Demand response. The model assumes that it means the
      generation.
examples: examples/nprr1315-companion.yaml
