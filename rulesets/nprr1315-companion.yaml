# yaml-language-server: $schema=../schemas/ruleset.schema.json
format: 1
id: nprr1315-companion
title: Contracted Demand response and SOG, and an offer cap for units contracted for a constraint
status: proposed
extends: nprr1311
drafted_on: rtc-b
source: The request filed as a companion to NPRR1315
unconfirmed: >-
  Its own number is unknown. This is the request as filed: contract-caps has since brought in a cap with no SWCAP
  limit, and the Protocols of 2026-11-06 have none of its items for Demand response and SOG.
add:
  parameters:
    contract_moc_cap:
      cite: 4.4.9.4.1(1)(b)
      says: The text's SWCAP, which RTC+B split in two, is taken as the Real-Time cap and not the Day-Ahead one.
      mark: unconfirmed
      formula: rtswcap
      unit: $/MWh
  readings:
    literal_item_range:
      cite: 6.5.7.3.1(2)(l)
      says: Whether the SCED steps read the items that are added after item (k).
      if_false: They do, as the revision plainly intends.
      if_true: They read items (a) to (k) alone, as written, so the new MW start a pricing run but are not in it.
    literal_item_pointer:
      cite: 6.5.7.3.1(2)(q)
      says: Which SCED the adders are read from, now that item (n) has become step one.
      if_false: Step two, as before the renumbering.
      if_true: Step one, as written, with unmitigated offers and Competitive Constraints alone.
  categories:
    contracted_demand_response:
      cite: 6.5.7.3.1(1)(j)
      says: Demand response that ERCOT contracted under 6.5.1.1 and has deployed.
    contracted_sog:
      cite: 6.5.7.3.1(1)(k)
      says: Settlement Only Generation that ERCOT contracted under 6.5.1.1 and has deployed.
  steps:
    contracted_demand_response_mw:
      cite: 6.5.7.3.1(2)(l)
      says: The Load that contracted Demand response holds off.
      value: sum(contracted_demand_response.mw)
    contracted_sog_mw:
      cite: 6.5.7.3.1(2)(m)
      says: The Load that contracted Settlement Only Generation serves.
      value: sum(contracted_sog.mw)
    add_contracted_mw:
      cite: 6.5.7.3.1(2)(n)
      says: The pricing run serves both too, unless the range of items is read literally.
      add_to_gtbd: 0 if literal_item_range else contracted_demand_response_mw + contracted_sog_mw
    capped_for_transmission:
      cite: 4.4.9.4.1(1)(b)
      says: A mitigated generator that is contracted for a constraint has a cap of its own.
      value: capped_offer and kind == 'generator' and contract == 'transmission'
    estimated_contract_moc:
      cite: 4.4.9.4.1(1)(b)
      says: With no Market Notice, the cap is estimated as the least that its relief is worth on any of its constraints.
      mark: unconfirmed
      value: lowest(-shift_factor * constraint.max_shadow_price if contracted_for else missing)
    contract_moc_needed:
      cite: 4.4.9.4.1(1)(b)
      says: That cap needs a Market Notice's value or the constraints to estimate one from.
      refuse:
        when: capped_for_transmission and not given(contract_moc) and not given(estimated_contract_moc)
        field: contract
        text: It is contracted for transmission, but nothing gives its Mitigated Offer Cap.
        hint: Give it `contract_moc`, or `contract_constraints` to estimate one from.
    contract_moc_estimated:
      cite: 4.4.9.4.1(1)(b)
      says: The result says where that cap is an estimate.
      note:
        when: capped_for_transmission and not given(contract_moc)
        text: With no `contract_moc`, the offer cap is an estimate from shift factors and maximum shadow prices.
replace:
  steps:
    contract_cap:
      cite: 4.4.9.4.1(1)(b)
      says: A unit contracted for a constraint is capped where SCED will still use it; any other stays above VOLL.
      cases:
        - when: contract == 'transmission'
          then: min(default(contract_moc, estimated_contract_moc), contract_moc_cap)
        - otherwise: voll + 1 $/MWh
    pricing_run:
      cite: 6.5.7.3.1(2)(q)
      says: The adders are read from the pricing run's second step, unless the pointer to it is read literally.
      value: pricing_step_one if literal_item_pointer else pricing_step_two
findings:
  - code: unread-step
    about: contracted_demand_response_mw
    cite: 6.5.7.3.1(2)(l)
    says: The new item comes after (k), where the SCED steps stop reading. See the reading literal_item_range.
  - code: unread-step
    about: contracted_sog_mw
    cite: 6.5.7.3.1(2)(m)
    says: The new item comes after (k), where the SCED steps stop reading. See the reading literal_item_range.
  - code: unread-step
    about: pricing_step_two
    cite: 6.5.7.3.1(2)(q)
    says: The adders still point to item (n), which the renumbering makes step one. See the reading literal_item_pointer.
  - code: base-changed
    about: nprr1311
    cite: 6.5.7.3.1(2)(r)
    says: It was drafted before NPRR1311 and shows the older Load shed price for services. It is not taken to undo NPRR1311.
  - code: base-changed
    about: contract-caps
    cite: 4.4.9.4.1(1)(b)
    says: A cap with no SWCAP limit has since come into force. The companion's own cap is taken to override it.
  - code: drafting
    about: contracted_sog
    cite: 6.5.7.3.1(2)(m)
    says: The item for Settlement Only Generation twice speaks of Demand response. It is taken to mean the generation.
examples: examples/nprr1315-companion.yaml
