# yaml-language-server: $schema=../schemas/ruleset.schema.json
format: 1
id: nprr1279
title: Contract fuel prices leave the offer cap
status: approved
extends: nprr1311
effective: 2027-04-01
source: Dated grey boxes in the NPRR1315 companion's request
replace:
  steps:
    wafp_basis_qualifies:
      cite: 4.4.9.4.1(1)(e)(iii)
      says: Only a price made of purchases qualifies, and none with a contract price in it.
      value: costs.wafp_basis == 'purchases'
renumber:
  wafp_least_purchased_pct: 4.4.9.4.1(1)(e)(iii)
  wafp_purchases_suffice: 4.4.9.4.1(1)(e)(iii)
