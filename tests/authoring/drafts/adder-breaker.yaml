format: 1
id: adder-breaker
title: Cap the adder once it has been high for four hours
status: draft
extends: [nprr1198, nprr1323]
source: A made-up draft
add:
  parameters:
    high_adder:
      cite: 6.5.7.3.1(3)
      says: An adder is high if it is at least this much.
      value: 20
      unit: $/MWh
    sustained_adder_cap:
      cite: 6.5.7.3.1(3)
      says: An adder that has been high for four hours is capped at this.
      value: 10
      unit: $/MWh
  memory:
    last_adder:
      cite: 6.5.7.3.1(4)
      says: This is the energy adder of the run before.
      previous: energy_adder
      at_first: 0 $/MWh
  steps:
    uncapped_adder:
      cite: 6.5.7.3.1(2)(o)
      says: Before any cap, the energy adder is as it was.
      value: room_under_voll if firm_load_shed.active else lambda_rise if any_category_active else 0
  outputs:
    adder_change:
      cite: 6.5.7.3.1(4)
      says: ERCOT posts how far the adder moved since the run before.
      value: energy_adder - last_adder
      unit: $/MWh
  settlement:
    mean_adder:
      cite: 6.5.7.3.1(3)
      says: An interval's adder is the mean of its runs' adders.
      mean: energy_adder
    hours_high:
      cite: 6.5.7.3.1(3)
      says: These are the hours of the last four in which the adder was high.
      total: 15 minutes if mean_adder >= high_adder else 0
      over: 4 hours
      unit: hours
      report: true
    adder_capped:
      cite: 6.5.7.3.1(3)
      says: Once the adder has been high for four hours, it is capped for two.
      latch: {when: hours_high >= 4 hours, for: 2 hours}
      report: true
replace:
  steps:
    energy_adder:
      cite: 6.5.7.3.1(2)(o)
      says: The energy adder is no more than the cap while that is on.
      cases:
        - {when: adder_capped, then: "min(uncapped_adder, sustained_adder_cap)"}
        - {otherwise: uncapped_adder}
examples:
  - name: From 13:00, 3,000 MW of ERS add $30. Four hours later the adder is capped at $10, for two hours
    case: &grid
      time: 2026-09-01T12:00
      gtbd_mw: 5000
      resources: [{name: FLEET, hsl: 10000, lsl: 0, output: 5000, offer: [[0, 20], [10000, 120]]}]
    series:
      length: 2 days
      changes:
        1 hour: {deployments: [{kind: ers, mw: 3000}]}
      expect:
        2026-09-01T13:00: {adders.energy: 30, outputs.adder_change: 30, settlement.hours_high: 0.25}
        2026-09-01T16:55: {adders.energy: 30, settlement: {hours_high: 4, hours_high.status: ok, adder_capped: false}}
        5 hours: {adders.energy: 10, outputs.adder_change: -20, settlement.adder_capped: true}
        7 hours: {adders.energy: 30}
  - name: A case can say that the cap is on, and that the last adder was $4
    case: {<<: *grid, deployments: [{kind: ers, mw: 3000}], inputs: {adder_capped: true, last_adder: 4}}
    expect: {adders.energy: 10, outputs.adder_change: 6}
