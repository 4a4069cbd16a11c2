# What each release of the built-in rules brought. A draft says which it was written for, under `rules_release`,
# and one that does not say counts as written for release 1. Whatever came later gives way to the draft.
#
#   changes:   each new revision, and the nodes that a revision newly adds, replaces or removes
#   dated:     the revisions that a date can newly choose
#   in_force:  the revisions whose status has become in-force
#
# Never edit a release that users have. List what is new since then under the next number.

1:  # rdpa 0.1.0 (18e4ea0)
  dated: [nprr1081, nprr1093, nprr1148, nprr1279, nprr1311, nprr626, puct-51617, rtc-b]
  in_force: [nprr1081, nprr1093, nprr1148, nprr1311, nprr626, rtc-b]
  changes:
    grey-box: []
    nprr1006: [add_tdsp_load_management, literal_item_range, tdsp_load_management, tdsp_load_management_mw]
    nprr1081: [energy_adder, firm_load_shed]
    nprr1091: [offline_nonspin]
    nprr1093: [load_resource_counts, load_resource_ramp]
    nprr1105: [add_voltage_reduction, voltage_reduction, voltage_reduction_adds_mw]
    nprr1148: [load_resource_counts]
    nprr1188: [widened_clrs]
    nprr1198: [constraint_management_plan, extended_action_plan]
    nprr1238: [add_vecl, vecl, vecl_curve, vecl_first_price, vecl_last_price]
    nprr1279: [wafp_basis_qualifies]
    nprr1307: [add_precontingency_load_shed, mitigation_plan, precontingency_load_shed]
    nprr1309: [drrs, nonspin_duration, offline_drrs]
    nprr1311: [load_shed_service_price]
    nprr1315-companion: [add_contracted_mw, capped_for_transmission, contract_cap, contract_moc_cap,
      contract_moc_estimated, contract_moc_needed, contracted_demand_response, contracted_demand_response_mw,
      contracted_sog, contracted_sog_mw, estimated_contract_moc, literal_item_pointer, literal_item_range,
      pricing_run]
    nprr626: [add_blt_imports, add_dc_tie_imports, add_ers, add_load_resources, automatic_mitigation_plan,
      blt_export, blt_import, capped_by_costs, capped_offer, clr_limit_test, clr_ramps_as_generator,
      clr_rates_swap, constraint_management_plan, contract_cap, cost_cap, costs_needed, dc_tie_cap_mw,
      dc_tie_export, dc_tie_import, default_fuel_adder, deployed_load_first_price, deployed_load_last_price,
      deployed_load_offers, dispatch_floored_offer, dispatch_hdl, dispatch_ldl, dispatch_mitigated_offer,
      dispatch_offer_ceiling, dispatch_run, dispatch_step_one, dispatched_output, energy_adder, energy_price,
      ers, esr_cap, esr_limit_test, esr_moc_left_out, fuel_adder, fuel_prices_needed, gas_cost,
      generator_limit_test, generic_cost, generic_heat_rate, generic_heat_rate_cutoff, gtbd_adjustment,
      held_mw, high_limit, hydro_cost, lambda_rise, later_cap_formula, least_share_of_lsl, limit_tested,
      limit_tolerance, load_resource, load_resource_counts, load_resource_curve, load_resource_ramp,
      low_limit, market_offer, mitigation_factor, mitigation_margin, mitigation_plan, moved_up_by_ruc,
      negative_adders, offer_cap, offer_floor, offline_services, offline_statuses, oil_cost, online,
      online_shortfall_chance, online_statuses, ordc_price, pre_contingency_action_plan,
      pricing_floored_offer, pricing_hdl, pricing_lambda, pricing_ldl, pricing_mitigated_offer,
      pricing_offer_ceiling, pricing_run, pricing_step_one, pricing_step_two, quick_start_om, rate_toward_hdl,
      rate_toward_ldl, relaxed, remedial_action_plan, reserve_adder, reserve_adder_floor, reserve_value,
      reserves_held_back, reserves_note, rhours, rmr, room_under_voll, rtswcap, ruc, sced_interval,
      settlement_price_floor, shortage_price, shortage_steps, sits_on_hdl, sits_on_ldl, solid_fuel_cost,
      solid_fuel_price, status_mw, subtract_blt_exports, subtract_dc_tie_exports, surplus_price,
      system_lambda, temporary_outage_action_plan, total_shortfall_chance, unknown_offline_service_refused,
      unknown_status_held, unknown_status_refused, verifiable_cost, wafp_basis_qualifies, wafp_counts,
      wafp_is_exceptional, wafp_least_purchased_pct, wafp_left_out, wafp_purchases_suffice, wafp_threshold,
      widened, widened_clrs, widened_esrs, widened_generators, widened_hdl, widened_ldl, widening_time,
      withdraws]
    nprr904: [add_dc_tie_export_curtailments, clr_limit_test, dc_tie_export, dc_tie_export_curtailment,
      dc_tie_import, dc_tie_import_curtailment, esr_limit_test, generator_limit_test, subtract_dc_tie_exports,
      subtract_dc_tie_import_curtailments, tie_limit_lacking, tie_room]
    parameters: [minimum_contingency_level, ordc_floors_apply, ruc_offer_floor, voll]
    puct-51617: [add_firm_load_shed, firm_load_shed]
    rtc-b: [award_limits, charge_efficiency, default_charge_efficiency, demand_mw, dispatch_step_one, ecrs,
      energy_adder, esr_limit_test, ffr_and_ufr_limit, ffr_limit, follows_sced, later_cap_formula,
      load_ecrs_limit, load_shed_service_price, may_hold_rrs, mcpc, minimum_contingency_level,
      no_demand_curves, nonspin, nonspin_duration, online_shortfall_chance, ordc_floors_apply, ordc_price,
      penalty_margin, penalty_offer, pricing_capability, pricing_floored_offer, pricing_lambda, pricing_mcpc,
      pricing_price_cap, pricing_step_one, regdn, regulation_ramp_share, regup, reserve_adder,
      reserve_adder_floor, reserve_value, reserves_held_back, reserves_note, rrs, rrs_ffr, rrs_ufr, rtswcap,
      ruc_penalty_in_step_two, service_adder, service_price, shortage_price, shortage_steps, system_lambda,
      total_shortfall_chance, uncapped_pricing_run, undispatched_mw, widened_esrs]

2:  # rdpa 0.2.0 (fe5c386)
  dated: [before-nprr1006, before-nprr744, before-nprr768, before-nprr884, contract-caps, nprr1198, nprr1323,
    nprr1330]
  in_force: [contract-caps, nprr1198, nprr1323, nprr1330]
  changes:
    as-operated: [ruc_penalty_in_step_two, widening_never_narrows]
    before-nprr1006: [rhours]
    before-nprr744: [opt_out_left_out, ruc]
    before-nprr768: [add_blt_imports, add_dc_tie_imports, blt_export, blt_import, dc_tie_cap_mw,
      dc_tie_export, dc_tie_import, subtract_blt_exports, subtract_dc_tie_exports]
    before-nprr884: [moved_up_by_ruc, qse_hsl_left_out]
    common-rules: [capped_lmp, pricing_capped_lmp, ramp_shape, restoration_shape, settlement_point_price,
      unit_ruc_floor]
    contract-caps: [contract_cap, contract_cap_estimated, contract_cap_unknown, lacks_market_notice,
      relief_value]
    emergency-pricing: [ecap, emergency_pricing, emergency_pricing_trigger, lcap, low_offer_cap, lowered_voll,
      lowered_voll_note, lowered_voll_unused]
    nprr1019: [switched_by_ruc, switched_ruc_floor, unit_ruc_floor]
    nprr1214-sketch: [indifference_payment, lost_margin, node_adder, sketch_load_shed_note, sketch_note]
    nprr1214: []  # only named in release 1
    nprr1310: []  # only named in release 1
    nprr1323: [capped_lmp, pricing_capped_lmp]
    nprr1325: [dispatch_mitigated_offer, previous_shadow_price_lacking, pricing_mitigated_offer,
      provisional_bid_margin, provisional_clr, provisional_clr_relieves]
    nprr1330: [capped_as_rmr, capped_by_costs, offer_cap, rmr_cap, rmr_cap_estimated, rmr_cap_unknown]
    nprr626: [capacity_factor_lacking, capacity_factor_multiplier, capacity_factor_multiplier_applies,
      given_limits_note, given_offer_cap_note, given_reserve_adder_note, given_ruc_offer_note,
      widening_never_narrows]
    nprr826: [capped_between_steps, capped_by_costs, dispatch_dearest_relief, dispatch_last_mw_price,
      dispatch_offer_ceiling, dispatch_relief_cost, dispatch_rmr_cap, gives_relief, pricing_dearest_relief,
      pricing_last_mw_price, pricing_offer_ceiling, pricing_relief_cost, pricing_rmr_cap, rmr_cap,
      rmr_cap_unknown, rmr_fallback_needed, rmr_relieves, rmrsf]
    nprr930: [aan_moved_outage, aan_ruc_offer, market_offer]
    rtc-b: [capped_lmp, pricing_capped_lmp, ruc_service_floor, ruc_service_mw, ruc_service_price]
    unconfirmed-dates: [contract_caps_date_note, early_offer_limits_note, early_ruc_floor_note,
      early_text_note, first_day_note, multiplier_date_note, nprr1148_date_note, nprr1323_date_note,
      nprr768_date_note, nprr884_date_note, uri_order_date_note]

3:
  dated: []
  in_force: []
  changes:
    amounts: [adder_at_point, adder_on_energy, adder_on_energy_by_type, adder_uplift, adder_uplift_by_type,
      amounts_do_not_balance, covered_time, energy_amount, energy_bought, energy_imbalance, energy_sold, generation,
      given_share, has_disclosure, interval_adder, interval_is_short, is_disclosed, other_load, other_share,
      portfolio_load, portfolio_share, resource_energy, resource_output, share_above_one, system_load, uplift_amount,
      uplift_unknown]
    amounts-before-rtc-b: [adder_net, adder_net_by_type, adder_on_headroom, adder_on_headroom_by_type, before_hedges,
      ecrs_is_a_responsibility, has_headroom, headroom, headroom_amount, headroom_estimated,
      headroom_least_share_of_lsl, headroom_mw, headroom_price, is_controllable_load, load_headroom_limit,
      load_nonspin_is_left_out, market_reserve_amount, relay_load_headroom, relay_load_mw, reserve_discount_factor,
      resource_headroom_held, resource_net_headroom, responsibilities_lacking, responsibility, responsibility_mw,
      responsive_mw, ruc_keeps_headroom, share_with_responsibilities, statuses_without_headroom, system_headroom_mw,
      uplift_is_from_disclosure]
    amounts-rtc-b: [adder_net, adder_net_by_type, adder_on_services, adder_on_services_by_type, award_mw,
      before_hedges, disclosed_award_value, interval_service_adder, market_reserve_amount, resource_award_value,
      resource_awards_earned, service_adder_earned, service_adders_lacking, service_awarded, service_imbalance_value,
      service_sold, services_amount, time_with_service_adder]
    as-operated: [load_shed_service_price]
    before-nprr768: [import_outlasts_eea]
    common-readings: [import_outlasts_eea]
    emergency-pricing: [emergency_pricing_applies, emergency_pricing_period, emergency_pricing_triggered,
      emergency_trigger_hours, emergency_trigger_price, emergency_trigger_window, hours_at_high_cap, hub_average,
      hub_average_lacking, interval_energy_price, low_offer_cap_applies, low_offer_cap_triggered,
      opening_peaker_net_margin, peaker_heat_rate, peaker_net_margin, peaker_net_margin_threshold,
      peaker_operating_cost, share_of_interval_in_eea]
    emergency-pricing-always: [emergency_pricing_applies]
    load-shed-recall-sketch: [add_unrestored_load_shed, firm_load_shed, in_load_shed_recall_period,
      load_shed_has_recall_period, load_shed_recall, recall_sketch_note, recalled_shed_level_note,
      rules_count_load_shed, unrestored_load_shed, uri_order_counted_load_shed, uri_order_last_day]
    low-offer-cap-always: [low_offer_cap_applies]
    nprr1081-lcra: [headroom_price, lcra_after_rtc_b_note, lcra_note]
    nprr1307: [directed_by]
    nprr1307-vistra: [precontingency_load_shed, vistra_note]
    nprr1325: [last_shadow_price]
    nprr626: [long_unrestored_note]
    observed: []
    parties: [qse, resource_type, system_load_mw]
    puct-51617: [recalled_shed_note]
    rtc-b: [load_shed_practice_note]
