# yaml-language-server: $schema=../schemas/ruleset.schema.json
format: 1
id: nprr1309
title: DRRS is a sixth service, and Off-Line DRRS is treated like RUC
status: grey-box
extends: nprr1311
source: ERCOT's description of NPRR1309; it was approved after the filings, and its text is not at hand
unconfirmed: Its paragraph letters and the durations for batteries are second-hand.
add:
  services:
    drrs:
      cite: 6.5.7.3
      title: DRRS
      says: Dispatchable Reliability Reserve can also come from a unit that is off but available.
      mark: unconfirmed
      only_with: follows_sced
      direction: up
      eligible: follows_sced or status in ['OFF', 'OFFNS', 'OFFQS', 'DRRS']
      duration: 4 hours
  categories:
    offline_drrs:
      cite: 6.5.7.3.1(1)
      says: Off-line units that ERCOT brought on line for DRRS, relaxed under (2)(a).
      mark: ercot
      resources: online and deployed_for == 'drrs'
      joins: relaxed
replace:
  parameters:
    nonspin_duration:
      cite: 6.5.7.3
      says: How long a battery must be able to sustain Non-Spin.
      mark: unconfirmed
      only_with: nonspin
      value: 2
      unit: hours
      least: 0
examples:  # synthetic
  - name: The unit's 200 MW minimum goes to 0, which raises a one-cent-a-MW fleet by $2; four idle statuses hold DRRS
    case: &grid
      time: 2026-08-12T19:30
      gtbd_mw: 5000
      resources:
        - &fleet {name: FLEET, hsl: 10000, lsl: 0, output: 5000, offer: [[0, 20], [10000, 120]]}
        - {name: PEAKER, deployed_for: drrs, hsl: 300, lsl: 200, output: 200, offer: [[0, 200]]}
        - &idle {name: OUT, status: OUT, hsl: 100, lsl: 0, output: 0, offer: [[0, 200]]}
        - {<<: *idle, name: OFF, status: OFF}
        - {<<: *idle, name: OFFNS, status: OFFNS}
        - {<<: *idle, name: OFFQS, status: OFFQS}
        - {<<: *idle, name: DRRS, status: DRRS}
    expect: {adders.energy: 2, steps.drrs: [FLEET, PEAKER, OFF, OFFNS, OFFQS, DRRS]}
  - name: 40 MWh back 40 / 4 MW of DRRS or 40 / 2 of Non-Spin, on curves that fall $10 a MW
    case:
      <<: *grid
      demand_curves: {drrs: [[0, 1000], [100, 0]], nonspin: [[0, 1000], [100, 0]]}
      resources:
        - *fleet
        - &battery {<<: *idle, name: A, kind: esr, status: ON, soc: {mwh: 40, min_mwh: 0, max_mwh: 100},
                    as_capability: {drrs: 100}, as_offers: [{mw: 100, drrs: 1, nonspin: 1}]}
        - {<<: *battery, name: B, as_capability: {nonspin: 100}}
    expect: {dispatch.mcpc: {drrs: 900, nonspin: 800}}
