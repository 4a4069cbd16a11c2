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
