# yaml-language-server: $schema=../schemas/ruleset.schema.json
# nprr626 is the rule of mid-2020, so each earlier period is that rule with the later changes taken out.
format: 1
id: before-nprr768
title: DC Ties and Block Load Transfers do not count
status: expired
extends: before-nprr884
effective: 2015-06-25
until: 2018-07-01
source: ERCOT's draft of NPRR768 as of 2017-04-18, and the inputs to the adder that ERCOT then posted
unconfirmed: >-
  The end date is a placeholder. The model infers that NPRR768 is the revision that added DC Ties to the adder.
remove: [dc_tie_import, dc_tie_export, blt_import, blt_export, dc_tie_cap_mw, add_dc_tie_imports,
         subtract_dc_tie_exports, add_blt_imports, subtract_blt_exports, import_outlasts_eea]
examples:  # synthetic
  - name: Only the 100 MW of ERS count, and not the DC Ties or Block Load Transfers, which adds $1 at $0.01 per MW
    case:
      time: 2018-06-30T19:30
      gtbd_mw: 5000
      eea_level: 1
      resources: [{name: FLEET, hsl: 10000, lsl: 0, output: 5000, offer: [[0, 20], [10000, 120]]}]
      deployments:
        - {kind: ers, mw: 100}
        - {kind: dc_tie_import, mw: 200}
        - {kind: dc_tie_export, mw: 10}
        - {kind: blt_import, mw: 40}
        - {kind: blt_export, mw: 5}
    expect: {adders.energy: 1, active_categories: [ers], notes: [200 MW of dc_tie_import is not counted]}
