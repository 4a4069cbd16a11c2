# yaml-language-server: $schema=../schemas/ruleset.schema.json
format: 1
id: low-offer-cap-always
title: What if the Peaker Net Margin had triggered today's low offer cap on every date
status: what-if
extends: nprr626
source: A what-if of ours, and no filing
replace:
  parameters:
    low_offer_cap_applies:
      cite: 4.4.11.1
      says: The Peaker Net Margin can trigger the low offer cap on any date, as it can today.
      mark: unconfirmed
      value: true
examples:  # synthetic
  - name: A margin of 315,000 + (70 - 10 x 3) / 4 on 2021-02-16 lowers VOLL from $9,000 to $2,000 on 02-18
    case:
      time: 2021-02-16T23:45
      gtbd_mw: 5000
      fuel: {fip: 3}
      inputs: {opening_peaker_net_margin: 315000}
      resources: [{name: FLEET, hsl: 10000, lsl: 0, output: 5000, offer: [[0, 70]]}]
    series:
      length: 1 day 30 minutes
      every: 15 minutes
      expect:
        2021-02-16T23:45: {settlement.peaker_net_margin: 315010}
        2021-02-17T23:45: {steps.voll: 9000}
        2021-02-18T00:00: {steps.voll: 2000, settlement.low_offer_cap_triggered: true}
