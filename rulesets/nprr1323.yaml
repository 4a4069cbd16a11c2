# yaml-language-server: $schema=../schemas/ruleset.schema.json
format: 1
id: nprr1323
title: Only an LMP above VOLL is cut
status: in-force
extends: nprr1330
effective: 2026-08-27
source: Protocols 6.5.7.3(14)(d), in the edition of 2026-11-06; it came with the second phase of NPRR1290
unconfirmed: The date is second-hand, from gridstatus.
replace:
  steps:
    capped_lmp:
      cite: 6.5.7.3(14)(d)
      says: An LMP above VOLL falls by as much as lambda is above VOLL, but not below VOLL; any other stays.
      mark: ercot
      value: max(dispatch_run.lmp - max(dispatch_run.system_lambda - voll, 0), min(dispatch_run.lmp, voll))
    pricing_capped_lmp:
      cite: 6.5.7.3(14)(d)
      says: The pricing run's LMPs are capped in the same way.
      mark: unconfirmed
      value: >-
        max(pricing_run.lmp - max(pricing_run.system_lambda - pricing_price_cap, 0),
        min(pricing_run.lmp, pricing_price_cap))
examples:  # synthetic
  - name: Lambda is 6,052.01 above VOLL, so LMPs of 12,552.01, 9,552.01 and 2,052.01 become 6,500, 5,000 and 2,052.01
    case: &short
      time: 2026-09-01T19:30
      gtbd_mw: 10400
      deployments: [{kind: ers, mw: 100}]
      resources:
        - {name: FLEET, hsl: 10000, lsl: 0, output: 5000, offer: [[0, 20], [10000, 120]]}
        - &fixed {name: IMPORTER, hsl: 100, lsl: 100, output: 100, offer: [[0, 30]]}
        - {<<: *fixed, name: EXPORTER}
        - {<<: *fixed, name: REMOTE}
      constraints:
        - {name: LINE, competitive: true, limit_mw: 950, flow_mw: 1000, max_shadow_price: 10000,
           shift_factors: {IMPORTER: -0.15, EXPORTER: 0.15, REMOTE: 0.9}}
    expect:
      dispatch: &capped {capped_lmp: {FLEET: 5000, IMPORTER: 6500, EXPORTER: 5000, REMOTE: 2052.01}}
      pricing: *capped
  - name: With lambda at $70 nothing is cut, even where congestion takes an LMP to 70 + 0.9 x 10,000
    case:
      <<: *short
      gtbd_mw: 5300
      constraints:
        - {name: LINE, competitive: true, limit_mw: 950, flow_mw: 1000, max_shadow_price: 10000,
           shift_factors: {IMPORTER: -0.9}}
    expect: {dispatch.capped_lmp: {FLEET: 70, IMPORTER: 9070}, pricing.capped_lmp: {FLEET: 71, IMPORTER: 9071}}
