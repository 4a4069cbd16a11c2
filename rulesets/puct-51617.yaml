# yaml-language-server: $schema=../schemas/ruleset.schema.json
format: 1
id: puct-51617
title: "Winter Storm Uri order: shed Load is added to GTBD"
status: expired
extends: nprr626
effective: 2021-02-15T22:15
until: 2021-02-19T09:05
source: PUCT order in Project 51617; ERCOT market notice M-C021521-01
unconfirmed: Both times are read off the adders that ERCOT published.
add:
  categories:
    firm_load_shed:
      cite: PUCT Project 51617
      says: Firm Load that ERCOT sheds across the system counts during EEA Level 3.
      mark: ercot
      when: eea_level == 3
  steps:
    add_firm_load_shed:
      cite: PUCT Project 51617
      says: The pricing run serves the shed Load too.
      mark: ercot
      add_to_gtbd: sum(firm_load_shed.mw)
