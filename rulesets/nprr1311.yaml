# yaml-language-server: $schema=../schemas/ruleset.schema.json
format: 1
id: nprr1311
title: Firm Load shed raises Ancillary Service prices to VOLL
status: in-force
extends: rtc-b
effective: 2026-04-01
source: PUCT Report, 2026-03-26, which says that ERCOT's systems always worked this way
replace:
  steps:
    load_shed_service_price:
      cite: 6.5.7.3.1(2)(p)
      says: During firm Load shed, each Ancillary Service's price is raised to VOLL.
      value: voll
examples:  # synthetic
  - name: RRS is short and clears at its demand curve's $1,000, so Load shed gives it an adder of 5,000 - 1,000
    case:
      time: 2026-08-12T19:30
      gtbd_mw: 50
      eea_level: 3
      demand_curves: {rrs: [[100, 1000]]}
      resources: [{name: UNIT, hsl: 100, lsl: 0, output: 50, offer: [[0, 70]]}]
      deployments: [{kind: firm_load_shed, mw: 10}]
    expect: {adders.rrs: 4000, prices.rrs: 5000}
