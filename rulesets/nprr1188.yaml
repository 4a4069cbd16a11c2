# yaml-language-server: $schema=../schemas/ruleset.schema.json
format: 1
id: nprr1188
title: CLRs on test or on hold are not widened
status: grey-box
extends: nprr1311
source: Grey boxes in NPRR1311's PUCT Report, 2026-03-26
replace:
  steps:
    widened_clrs:
      cite: 6.5.7.3.1(2)(e)
      says: On-line CLRs are widened unless on test or on hold.
      joins: widened
      value: kind == 'clr' and online and not relaxed and status not in ['ONTEST', 'ONHOLD']
