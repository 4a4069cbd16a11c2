format: 1
id: cut
title: A synthetic Load cut is added to GTBD
status: draft
extends: nprr1311
add:
  parameters:
    load_cut_cap: {cite: 6.5.7.3.1(2)(z), says: The most that counts., value: 500, unit: MW}
  categories:
    load_cut:
      cite: 6.5.7.3.1(1)(z)
      says: Load that ERCOT cuts during an EEA.
      when: eea_level >= 1
      ramp: 20 minutes
      restoration: 1 hour
  steps:
    add_load_cut:
      cite: 6.5.7.3.1(2)(z)
      says: The pricing run serves it, up to the cap.
      add_to_gtbd: min(sum(load_cut.mw), load_cut_cap)
replace:
  steps:
    load_shed_service_price: {cite: 6.5.7.3.1(2)(p), says: Services go to half of VOLL., value: voll / 2}
examples:
  - name: 500 MW of RUC, 100 of ERS and 200 of the cut, at a cent each
    case: case.yaml
    expect: {steps.add_load_cut: 200, adders.energy: 8, adders.rrs: 0}
