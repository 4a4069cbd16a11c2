# yaml-language-server: $schema=../schemas/ruleset.schema.json
format: 1
id: low-offer-cap-always
title: What if the Peaker Net Margin had triggered today's low offer cap on every date
status: draft
extends: nprr626
source: A what-if of ours, and no filing
replace:
  parameters:
    low_offer_cap_applies:
      cite: 4.4.11.1
      says: The Peaker Net Margin can trigger the low offer cap on any date, as it can today.
      mark: unconfirmed
      value: true
