# yaml-language-server: $schema=../schemas/ruleset.schema.json
format: 1
id: nprr1279
title: Contract fuel prices no longer count toward the Mitigated Offer Cap
status: approved
extends: nprr1311
effective: 2027-04-01
source: Dated grey boxes in the NPRR1315 companion's request
replace:
  steps:
    wafp_basis_qualifies:
      cite: 4.4.9.4.1(1)(e)(iii)
      says: >-
        A weighted average fuel price (WAFP) may be based on actual fuel purchases. It may not include a contract
        price.
      value: costs.wafp_basis == 'purchases'
renumber:
  wafp_least_purchased_pct: 4.4.9.4.1(1)(e)(iii)
  wafp_purchases_suffice: 4.4.9.4.1(1)(e)(iii)
examples:  # synthetic
  - name: Purchases at $20 give a cap of 14.5 x 20, but a contract price is ignored, leaving 14.5 x the $10 index
    case:
      time: 2027-08-12T19:30
      gtbd_mw: 50
      fuel: {fip: 10}
      resources:
        - &unit {name: PURCHASES, mitigated: true, hsl: 100, lsl: 0, output: 0, offer: [[0, 70]],
                 costs: &costs {commercial_operations_date: 2010-05-01, wafp: 20}}
        - {<<: *unit, name: CONTRACT, costs: {<<: *costs, wafp_basis: contract}}
        - {<<: *unit, name: COMBINED, costs: {<<: *costs, wafp_basis: combined}}
    expect:
      steps.offer_cap: {PURCHASES: 290, CONTRACT: 145, COMBINED: 145}
