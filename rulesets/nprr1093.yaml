# yaml-language-server: $schema=../schemas/ruleset.schema.json
format: 1
id: nprr1093
title: Load Resources count only for RRS or Non-Spin, and Non-Spin phases in more slowly
status: in-force
extends: nprr1081
effective: 2022-05-27
source: >-
  The baseline text in NPRR1311's PUCT Report, 2026-03-26; the date is the one given for two other sections of
  NPRR1093
replace:
  steps:
    load_resource_counts:
      cite: 6.5.7.3.1(2)(e)
      says: A deployed Load Resource counts toward the adder if it provides RRS or Non-Spin.
      value: deployment.service in ['rrs', 'nonspin']
    load_resource_ramp:
      cite: 6.5.7.3.1(2)(e)
      says: A deployed Load Resource's MW phase in over ten minutes, or over 30 minutes if it provides Non-Spin.
      value: 30 minutes if deployment.service == 'nonspin' else 10 minutes
examples:  # synthetic
  - name: Six minutes after deployment, RRS counts as 100 x 6 / 10 MW, Non-Spin as 100 x 6 / 30 MW, and ECRS not at all
    case:
      time: 2022-08-12T19:30
      gtbd_mw: 5000
      resources: [{name: FLEET, hsl: 10000, lsl: 0, output: 5000, offer: [[0, 20], [10000, 120]]}]
      deployments:
        - {kind: load_resource, mw: 100, start: 2022-08-12T19:24, service: rrs}
        - {kind: load_resource, mw: 100, start: 2022-08-12T19:24, service: nonspin}
        - {kind: load_resource, mw: 100, start: 2022-08-12T19:24, service: ecrs}
    expect: {steps.load_resource: [60, 20, 0], adders.energy: 0.80}
