# yaml-language-server: $schema=../schemas/ruleset.schema.json
format: 1
id: nprr1148
title: Load Resources that provide ECRS count too
status: in-force
extends: nprr1093
effective: 2023-06-10
source: The baseline text in NPRR1311's PUCT Report, 2026-03-26
unconfirmed: The date is second-hand.
replace:
  steps:
    load_resource_counts:
      cite: 6.5.7.3.1(2)(e)
      says: A deployed Load Resource counts if it provides RRS, ECRS or Non-Spin.
      value: deployment.service in ['rrs', 'ecrs', 'nonspin']
