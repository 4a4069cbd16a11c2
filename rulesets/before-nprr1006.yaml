# yaml-language-server: $schema=../schemas/ruleset.schema.json
# nprr626 is the rule of mid-2020, so each earlier period is that rule with the later changes taken out.
format: 1
id: before-nprr1006
title: ERS Load takes ten hours to return after recall
status: expired
extends: nprr626
effective: 2015-06-25
until: 2020-06-10
source: ERCOT's record of the ERS part of NPRR1006; the TDSP part is the revision nprr1006
replace:
  parameters:
    rhours:
      cite: 6.5.7.3.1(2)(f)
      says: RHours is the time that ERS Load is assumed to take to return in full after ERCOT recalls the deployment.
      mark: ercot
      value: 10
      unit: hours
      least: 0
examples:  # synthetic
  - name: 1.5 hours into a 10-hour restoration, ERS counts as 900 x 0.85 = 765 MW, which adds $7.65 at $0.01 per MW
    case:
      time: 2020-06-09T19:30
      gtbd_mw: 5000
      resources: [{name: FLEET, hsl: 10000, lsl: 0, output: 5000, offer: [[0, 20], [10000, 120]]}]
      deployments: [{kind: ers, mw: 900, recall: 2020-06-09T18:00}]
    expect: {adders.energy: 7.65}
