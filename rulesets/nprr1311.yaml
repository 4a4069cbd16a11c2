# yaml-language-server: $schema=../schemas/ruleset.schema.json
format: 1
id: nprr1311
title: In Load shed, services go to VOLL
status: in-force
extends: rtc-b
effective: 2026-04-01
source: PUCT Report, 2026-03-26, which says that ERCOT's systems always worked this way
replace:
  steps:
    load_shed_service_price:
      cite: 6.5.7.3.1(2)(p)
      says: In firm Load shed, each service is lifted to VOLL.
      value: voll
examples:  # synthetic
  - name: Unmet RRS is at its curve's $1,000, and Load shed adds 5,000 - 1,000
    case:
      time: 2026-08-12T19:30
      gtbd_mw: 50
      eea_level: 3
      demand_curves: {rrs: [[100, 1000]]}
      resources: [{name: UNIT, hsl: 100, lsl: 0, output: 50, offer: [[0, 70]]}]
      deployments: [{kind: firm_load_shed, mw: 10}]
    expect: {adders.rrs: 4000, prices.rrs: 5000}
