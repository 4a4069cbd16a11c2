# yaml-language-server: $schema=../schemas/ruleset.schema.json
format: 1
id: emergency-pricing-always
title: What if the Emergency Pricing Program had applied on every date
status: what-if
extends: nprr626
source: A what-if of ours, and no filing
replace:
  parameters:
    emergency_pricing_applies:
      cite: 4.4.11(1)(a)
      says: High prices can trigger the Emergency Pricing Program on any date, as they can today.
      mark: unconfirmed
      value: true
examples:  # synthetic
  - name: In 2021, 12 hours at $6,000 start the program, and VOLL falls from $9,000 to $2,000
    case:
      time: 2021-02-15T04:00
      gtbd_mw: 5000
      resources: [{name: FLEET, hsl: 10000, lsl: 0, output: 5000, offer: [[0, 6000]]}]
    series:
      length: 13 hours
      expect:
        2021-02-15T15:55: {steps.voll: 9000, settlement.hours_at_high_cap: 12}
        2021-02-15T16:00: {steps.voll: 2000, settlement.emergency_pricing_triggered: true}
