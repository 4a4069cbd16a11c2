format: 1
id: ruc-make-whole
title: RUC units are made whole in each SCED run
status: draft
extends: nprr1311
source: A made-up proposal
add:
  inputs:
    min_energy_cost:
      cite: 5.7.1.1
      says: A resource's minimum-energy cost, up to LSL.
      of: resource
      unit: $/MWh
    load_zone:
      cite: 6.6.1.2
      says: The Load Zone that a resource is in.
      type: text
      choices: [Houston, North, South, West, Other]
      default: Other
      of: resource
  outputs:
    make_whole:
      cite: 5.7.1
      says: A RUC unit is owed its costs less its revenue, never below 0.
      unit: $/hr
      value: IF(ruc, MAX(0, min_energy_cost * lsl + area(offer, lsl, dispatch_run.base_point) - settlement_point_price * dispatch_run.base_point), 0)
    make_whole_total:
      cite: 5.7.1
      says: The total owed.
      unit: $/hr
      value: SUM(make_whole)
    uplift:
      cite: 5.7.4
      says: The total for each MWh of Load.
      unit: $/MWh
      value: make_whole_total / gtbd_mw
    houston_total:
      cite: 5.7.4
      says: The total for units in the Houston Load Zone.
      unit: $/hr
      value: SUM(IF(AND(ruc, load_zone = "Houston"), make_whole, 0))
examples:
  - name: At $72, RUC_H is owed 100 x (90 - 72) = 1,800 and RUC_N 100 x (80 - 72) = 800; 2,600 / 5,200 = $0.50
    case:
      time: 2026-08-12T19:30
      gtbd_mw: 5200
      resources:
        - {name: FLEET, hsl: 10000, lsl: 0, output: 5000, offer: [[0, 20], [10000, 120]]}
        - {name: RUC_H, status: ONRUC, hsl: 300, lsl: 100, output: 100, offer: [[100, 250], [300, 350]], inputs: {min_energy_cost: 90, load_zone: HOUSTON}}
        - {name: RUC_N, status: ONRUC, hsl: 300, lsl: 100, output: 100, offer: [[100, 250], [300, 350]], inputs: {min_energy_cost: 80, load_zone: North}}
    expect:
      outputs.make_whole: {RUC_H: 1800, RUC_N: 800}
      outputs.make_whole_total: 2600
      outputs.uplift: 0.50
      outputs.houston_total: 1800
  - name: At 200 MW and $300, 400 x 100 + 275 x 100 - 300 x 200 = 7,500
    case:
      time: 2026-08-12T19:30
      gtbd_mw: 5200
      resources:
        - {name: FLEET, hsl: 5000, lsl: 0, output: 5000, offer: [[0, 20]]}
        - {name: RUC_H, status: ONRUC, hsl: 300, lsl: 100, output: 200, offer: [[100, 250], [300, 350]], inputs: {min_energy_cost: 400, load_zone: Houston}}
    expect: {outputs.make_whole: {RUC_H: 7500}, outputs.houston_total: 7500}
  - name: 50 x 100 is less than 71 x 100, so nothing is owed
    case:
      time: 2026-08-12T19:30
      gtbd_mw: 5100
      resources:
        - {name: FLEET, hsl: 10000, lsl: 0, output: 5000, offer: [[0, 20], [10000, 120]]}
        - {name: RUC_H, status: ONRUC, hsl: 300, lsl: 100, output: 100, offer: [[100, 250], [300, 350]], inputs: {min_energy_cost: 50, load_zone: Houston}}
    expect: {outputs.make_whole_total: 0}
