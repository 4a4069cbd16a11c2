# yaml-language-server: $schema=../schemas/ruleset.schema.json
format: 1
id: emergency-pricing-always
title: What if the Emergency Pricing Program had applied on every date
status: draft
extends: nprr626
source: A what-if of ours, and no filing
replace:
  parameters:
    emergency_pricing_applies:
      cite: 4.4.11(1)(a)
      says: High prices can trigger the Emergency Pricing Program on any date, as they can today.
      mark: unconfirmed
      value: true
