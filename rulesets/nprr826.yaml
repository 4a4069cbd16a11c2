# yaml-language-server: $schema=../schemas/ruleset.schema.json
format: 1
id: nprr826
title: An RMR Resource's offer cap is calculated between the two steps of SCED
status: grey-box
extends: nprr1323
source: A grey box in 4.4.9.4.3, in the edition of 2026-08-01
add:
  parameters:
    rmrsf:
      cite: 4.4.9.4.3
      says: >-
        RMRSF is the smallest relieving shift factor at which another Resource counts as competing with an RMR
        Resource to relieve a constraint.
      mark: ercot
      value: 5%
      least: 0.0001
  steps:
    capped_between_steps:
      cite: 4.4.9.4.3
      says: >-
        A mitigated RMR Generation Resource has its Mitigated Offer Cap calculated in each SCED run, between the two
        steps, unless the cap for a contracted Resource applies to it.
      mark: ercot
      value: capped_offer and kind == 'generator' and is_rmr and not given(contract)
    gives_relief:
      cite: 4.4.9.4.3
      says: >-
        A Resource competes to relieve a constraint if it is On-Line, is neither an RMR Resource nor a Load Resource,
        and has a relieving shift factor of at least RMRSF.
      mark: unconfirmed
      value: online and not withdraws and not is_rmr and -shift_factor >= rmrsf
    rmr_relieves:
      cite: 4.4.9.4.3
      says: >-
        A constraint is used in an RMR Resource's cap if three conditions hold. The Resource's relieving shift factor
        is above 2%, its relief at HSL is more than 5% of the constraint's limit, and at least one other Resource
        competes to relieve the constraint.
      mark: unconfirmed
      value: >-
        -shift_factor > 2% and -shift_factor * hsl > 5% * constraint.limit_mw
        and sum_over_resources(1 if gives_relief else 0) > 0
    dispatch_last_mw_price:
      cite: 4.4.9.4.3
      says: In the dispatch run, the price of a Resource's last MW is its offer at HSL, after any mitigation.
      mark: ercot
      value: >-
        min(price_below(dispatch_floored_offer, hsl),
        max(dispatch_step_one.lmp + mitigation_margin, price_below(offer_cap, hsl)) if capped_offer else unlimited)
    dispatch_relief_cost:
      cite: 4.4.9.4.3
      says: >-
        In the dispatch run, a competing Resource's cost of relieving a constraint is the amount by which the price of
        its last MW exceeds the first step's System Lambda, divided by its relieving shift factor. Resources under
        contract to ERCOT are left out.
      mark: ercot
      value: >-
        max(dispatch_last_mw_price - dispatch_step_one.system_lambda, 0) / -shift_factor
        if gives_relief and not given(contract) else unlimited
    dispatch_dearest_relief:
      cite: 4.4.9.4.3
      says: >-
        In the dispatch run, each constraint's highest competing cost of relief is the highest such cost that is below
        the constraint's maximum Shadow Price. It is zero if there is none.
      mark: ercot
      value: highest_over_resources(dispatch_relief_cost if dispatch_relief_cost < constraint.max_shadow_price else 0)
    dispatch_rmr_cap:
      cite: 4.4.9.4.3
      says: >-
        In the dispatch run, an RMR Resource's cap is set so that SCED dispatches it just after its competitors. For
        each of its constraints, take the highest competing cost of relief plus $0.01/MWh, at most the maximum Shadow
        Price less $1/MWh, and multiply by the Resource's relieving shift factor. The cap is the first step's System
        Lambda plus the lowest result. No cap is calculated if no constraint qualifies, or if the competing cost on
        any of them is zero.
      mark: ercot
      cases:
        - when: not capped_between_steps or not any(rmr_relieves) or any(rmr_relieves and dispatch_dearest_relief == 0)
          then: missing
        - otherwise: >-
            dispatch_step_one.system_lambda + lowest(-shift_factor
            * min(dispatch_dearest_relief + 0.01 $/MWh, constraint.max_shadow_price - 1 $/MWh) if rmr_relieves else missing)
    pricing_last_mw_price:
      cite: 6.5.7.3.1(2)(m)
      says: In the pricing run, the price of a Resource's last MW is its offer at HSL, after any mitigation in that run.
      mark: unconfirmed
      value: >-
        min(price_below(pricing_floored_offer, hsl),
        max(pricing_step_one.lmp + mitigation_margin, price_below(offer_cap, hsl)) if capped_offer else unlimited)
    pricing_relief_cost:
      cite: 6.5.7.3.1(2)(m)
      says: >-
        In the pricing run, a competing Resource's cost of relieving a constraint is the amount by which the price of
        its last MW exceeds the first step's System Lambda, divided by its relieving shift factor. Resources under
        contract to ERCOT are left out.
      mark: unconfirmed
      value: >-
        max(pricing_last_mw_price - pricing_step_one.system_lambda, 0) / -shift_factor
        if gives_relief and not given(contract) else unlimited
    pricing_dearest_relief:
      cite: 6.5.7.3.1(2)(m)
      says: >-
        In the pricing run, each constraint's highest competing cost of relief is the highest such cost that is below
        the constraint's maximum Shadow Price. It is zero if there is none.
      mark: unconfirmed
      value: highest_over_resources(pricing_relief_cost if pricing_relief_cost < constraint.max_shadow_price else 0)
    pricing_rmr_cap:
      cite: 6.5.7.3.1(2)(m)
      says: >-
        In the pricing run, an RMR Resource's cap is calculated again by the dispatch run's method. It uses the System
        Lambda and the competing costs of relief from the pricing run's own first step.
      mark: unconfirmed
      cases:
        - when: not capped_between_steps or not any(rmr_relieves) or any(rmr_relieves and pricing_dearest_relief == 0)
          then: missing
        - otherwise: >-
            pricing_step_one.system_lambda + lowest(-shift_factor
            * min(pricing_dearest_relief + 0.01 $/MWh, constraint.max_shadow_price - 1 $/MWh) if rmr_relieves else missing)
    rmr_fallback_needed:
      cite: 4.4.9.4.3
      says: >-
        If either run calculates no cap for an RMR Resource, the ordinary Mitigated Offer Cap of Section 4.4.9.4.1
        applies. The case is then refused if it gives neither that cap nor the Resource's costs.
      mark: ercot
      refuse:
        when: >-
          capped_between_steps and not given(moc) and not capped_by_costs
          and (not given(dispatch_rmr_cap) or online and not given(pricing_rmr_cap))
        field: mitigated
        text: No constraint gives this RMR unit an offer cap, so it needs an ordinary one.
        hint: Give it `moc` or `costs`.
replace:
  steps:
    capped_by_costs:
      cite: 4.4.9.4.1(1)
      says: >-
        A mitigated Generation Resource's Mitigated Offer Cap is calculated from its costs, unless the Resource is
        under contract to ERCOT or the case gives its cap. An RMR Resource's cap comes from its costs only if the case
        gives them, and is a fallback for the cap calculated in each run.
      value: >-
        capped_offer and kind == 'generator' and not given(contract) and not given(moc)
        and (not is_rmr or given(costs.commercial_operations_date))
    rmr_cap:
      cite: 4.4.9.4.3
      says: >-
        An RMR Resource's Mitigated Offer Cap is no longer set in advance. The model uses the value that the case
        gives only as the ordinary cap of Section 4.4.9.4.1, for a run that calculates no cap.
      mark: ercot
      only_with: rmr_cap
      value: moc if capped_as_rmr else missing
    rmr_cap_unknown:
      cite: 4.4.9.4.3
      says: >-
        The result notes when a case gives an RMR Resource's Mitigated Offer Cap from a Market Notice, because that
        value is no longer used.
      mark: ercot
      only_with: rmr_cap
      note:
        when: capped_as_rmr and given(contract_moc)
        text: Under NPRR826 an RMR unit's offer cap is worked out in each run, so its `contract_moc` is not used.
    dispatch_offer_ceiling:
      cite: 6.5.7.3(14)(b)
      says: >-
        In the dispatch run, the ceiling on a mitigated offer is the greater of the Resource's Mitigated Offer Cap and
        its Reference LMP plus the mitigation margin. For an RMR Resource, the cap and the margin come from the cap
        calculated in this run, if there is one.
      mark: ercot
      cases:
        - when: given(dispatch_rmr_cap)
          then: max(dispatch_step_one.lmp + mitigation_factor * dispatch_rmr_cap, dispatch_rmr_cap)
        - otherwise: max(dispatch_step_one.lmp + mitigation_margin, offer_cap)
    pricing_offer_ceiling:
      cite: 6.5.7.3.1(2)(m)
      says: >-
        In the pricing run, the ceiling on a mitigated offer is the greater of the Resource's Mitigated Offer Cap and
        its Reference LMP in that run plus the mitigation margin. For an RMR Resource, the cap and the margin come
        from the cap calculated in this run, if there is one.
      mark: ercot
      cases:
        - when: given(pricing_rmr_cap)
          then: max(pricing_step_one.lmp + mitigation_factor * pricing_rmr_cap, pricing_rmr_cap)
        - otherwise: max(pricing_step_one.lmp + mitigation_margin, offer_cap)
examples: examples/nprr826.yaml
