# yaml-language-server: $schema=../schemas/ruleset.schema.json
format: 1
id: nprr1148
title: Load Resources that provide ECRS count too
status: in-force
extends: nprr1093
effective: 2023-06-10
source: The baseline text in NPRR1311's PUCT Report, 2026-03-26
unconfirmed: The effective date comes from a secondary source, not from ERCOT.
replace:
  steps:
    load_resource_counts:
      cite: 6.5.7.3.1(2)(e)
      says: A deployed Load Resource counts toward the adder if it provides RRS, ECRS or Non-Spin.
      value: deployment.service in ['rrs', 'ecrs', 'nonspin']
examples:  # synthetic
  - name: All three services count, so 100 + 20 + 3 MW add $1.23 at $0.01 per MW
    case:
      time: 2023-08-12T19:30
      gtbd_mw: 5000
      resources: [{name: FLEET, hsl: 10000, lsl: 0, output: 5000, offer: [[0, 20], [10000, 120]]}]
      deployments:
        - {kind: load_resource, mw: 100, service: ecrs}
        - {kind: load_resource, mw: 20, service: rrs}
        - {kind: load_resource, mw: 3, service: nonspin}
    expect: {adders.energy: 1.23}
