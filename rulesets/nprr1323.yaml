# yaml-language-server: $schema=../schemas/ruleset.schema.json
format: 1
id: nprr1323
title: The cap on System Lambda reduces only the LMPs that are above VOLL
status: in-force
extends: nprr1330
effective: 2026-08-27
source: Protocols 6.5.7.3(14)(d), in the edition of 2026-11-06; it came with the second phase of NPRR1290
unconfirmed: The effective date comes from gridstatus, not from ERCOT.
replace:
  steps:
    capped_lmp:
      cite: 6.5.7.3(14)(d)
      says: >-
        The dispatch run's LMPs are those that SCED calculates, unless its uncapped System Lambda is above VOLL. In
        that event, every LMP above VOLL is reduced by the excess, but not to below VOLL.
      mark: ercot
      value: max(dispatch_run.lmp - max(dispatch_run.system_lambda - voll, 0), min(dispatch_run.lmp, voll))
    pricing_capped_lmp:
      cite: 6.5.7.3(14)(d)
      says: >-
        The pricing run's LMPs are those that SCED calculates, unless its uncapped System Lambda is above the cap on
        that run's prices. In that event, every LMP above the cap is reduced by the excess, but not to below the cap.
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
  - name: With lambda at $70 no LMP is reduced, even where congestion takes one to 70 + 0.9 x 10,000
    case:
      <<: *short
      gtbd_mw: 5300
      constraints:
        - {name: LINE, competitive: true, limit_mw: 950, flow_mw: 1000, max_shadow_price: 10000,
           shift_factors: {IMPORTER: -0.9}}
    expect: {dispatch.capped_lmp: {FLEET: 70, IMPORTER: 9070}, pricing.capped_lmp: {FLEET: 71, IMPORTER: 9071}}
