# yaml-language-server: $schema=../schemas/ruleset.schema.json
format: 1
id: nprr826
title: An RMR unit's offer cap is worked out between the two steps of SCED
status: grey-box
extends: nprr1323
source: A grey box in 4.4.9.4.3, in the edition of 2026-08-01
add:
  parameters:
    rmrsf:
      cite: 4.4.9.4.3
      says: The least relief, for each MW, that makes another unit a rival to the RMR unit.
      mark: ercot
      value: 5%
      least: 0.0001
  steps:
    capped_between_steps:
      cite: 4.4.9.4.3
      says: A mitigated RMR generator has its cap worked out in each run, unless it has a contract's.
      mark: ercot
      value: capped_offer and kind == 'generator' and is_rmr and not given(contract)
    gives_relief:
      cite: 4.4.9.4.3
      says: The on-line units, other than RMR units, that relieve each constraint by RMRSF or more.
      mark: unconfirmed
      value: online and not withdraws and not is_rmr and -shift_factor >= rmrsf
    rmr_relieves:
      cite: 4.4.9.4.3
      says: A constraint counts if the unit relieves it by over 2%, by over 5% of its limit at HSL, and with a rival.
      mark: unconfirmed
      value: >-
        -shift_factor > 2% and -shift_factor * hsl > 5% * constraint.limit_mw
        and sum_over_resources(1 if gives_relief else 0) > 0
    dispatch_last_mw_price:
      cite: 4.4.9.4.3
      says: What each unit's last MW costs in step two, after any mitigation.
      mark: ercot
      value: >-
        min(price_below(dispatch_floored_offer, hsl),
        max(dispatch_step_one.lmp + mitigation_margin, price_below(offer_cap, hsl)) if capped_offer else unlimited)
    dispatch_relief_cost:
      cite: 4.4.9.4.3
      says: What an uncontracted unit's last MW of relief costs on each constraint.
      mark: ercot
      value: >-
        max(dispatch_last_mw_price - dispatch_step_one.system_lambda, 0) / -shift_factor
        if gives_relief and not given(contract) else unlimited
    dispatch_dearest_relief:
      cite: 4.4.9.4.3
      says: The dearest such relief that is under the constraint's maximum shadow price, or else 0.
      mark: ercot
      value: highest_over_resources(dispatch_relief_cost if dispatch_relief_cost < constraint.max_shadow_price else 0)
    dispatch_rmr_cap:
      cite: 4.4.9.4.3
      says: The cap puts the RMR unit just behind that relief on each of its constraints; with none on one, there is no cap.
      mark: ercot
      cases:
        - when: not capped_between_steps or not any(rmr_relieves) or any(rmr_relieves and dispatch_dearest_relief == 0)
          then: missing
        - otherwise: >-
            dispatch_step_one.system_lambda + lowest(-shift_factor
            * min(dispatch_dearest_relief + 0.01 $/MWh, constraint.max_shadow_price - 1 $/MWh) if rmr_relieves else missing)
    pricing_last_mw_price:
      cite: 6.5.7.3.1(2)(m)
      says: The pricing run works the cap out again, from its own first step.
      mark: unconfirmed
      value: >-
        min(price_below(pricing_floored_offer, hsl),
        max(pricing_step_one.lmp + mitigation_margin, price_below(offer_cap, hsl)) if capped_offer else unlimited)
    pricing_relief_cost:
      cite: 6.5.7.3.1(2)(m)
      says: What an uncontracted unit's last MW of relief costs on each constraint.
      mark: unconfirmed
      value: >-
        max(pricing_last_mw_price - pricing_step_one.system_lambda, 0) / -shift_factor
        if gives_relief and not given(contract) else unlimited
    pricing_dearest_relief:
      cite: 6.5.7.3.1(2)(m)
      says: The dearest such relief that is under the constraint's maximum shadow price, or else 0.
      mark: unconfirmed
      value: highest_over_resources(pricing_relief_cost if pricing_relief_cost < constraint.max_shadow_price else 0)
    pricing_rmr_cap:
      cite: 6.5.7.3.1(2)(m)
      says: The cap puts the RMR unit just behind that relief on each of its constraints; with none on one, there is no cap.
      mark: unconfirmed
      cases:
        - when: not capped_between_steps or not any(rmr_relieves) or any(rmr_relieves and pricing_dearest_relief == 0)
          then: missing
        - otherwise: >-
            pricing_step_one.system_lambda + lowest(-shift_factor
            * min(pricing_dearest_relief + 0.01 $/MWh, constraint.max_shadow_price - 1 $/MWh) if rmr_relieves else missing)
    rmr_fallback_needed:
      cite: 4.4.9.4.3
      says: Where either run gives no such cap, that of 4.4.9.4.1 applies, and it cannot be worked out from nothing.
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
      says: Costs set the cap of a generator with no contract and no given cap; an RMR unit may do without them.
      value: >-
        capped_offer and kind == 'generator' and not given(contract) and not given(moc)
        and (not is_rmr or given(costs.commercial_operations_date))
    rmr_cap:
      cite: 4.4.9.4.3
      says: An RMR unit's cap is no longer set beforehand, so a given one is that of 4.4.9.4.1.
      mark: ercot
      only_with: rmr_cap
      value: moc if capped_as_rmr else missing
    rmr_cap_unknown:
      cite: 4.4.9.4.3
      says: The result says where a cap that was set beforehand is left out.
      mark: ercot
      only_with: rmr_cap
      note:
        when: capped_as_rmr and given(contract_moc)
        text: Under NPRR826 an RMR unit's offer cap is worked out in each run, so its `contract_moc` is not used.
    dispatch_offer_ceiling:
      cite: 6.5.7.3(14)(b)
      says: A mitigated offer may reach its cap, or its reference LMP and the margin if that is more.
      mark: ercot
      cases:
        - when: given(dispatch_rmr_cap)
          then: max(dispatch_step_one.lmp + mitigation_factor * dispatch_rmr_cap, dispatch_rmr_cap)
        - otherwise: max(dispatch_step_one.lmp + mitigation_margin, offer_cap)
    pricing_offer_ceiling:
      cite: 6.5.7.3.1(2)(m)
      says: A mitigated offer may reach its cap, or its reference LMP and the margin if that is more.
      mark: ercot
      cases:
        - when: given(pricing_rmr_cap)
          then: max(pricing_step_one.lmp + mitigation_factor * pricing_rmr_cap, pricing_rmr_cap)
        - otherwise: max(pricing_step_one.lmp + mitigation_margin, offer_cap)
examples: examples/nprr826.yaml
