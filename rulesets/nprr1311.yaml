# yaml-language-server: $schema=../schemas/ruleset.schema.json
format: 1
id: nprr1311
title: In Load shed, services go to VOLL
status: in-force
extends: rtc-b
effective: 2026-04-01
source: PUCT Report, 2026-03-26, which says that ERCOT's systems always worked this way
replace:
  steps:
    load_shed_service_price:
      cite: 6.5.7.3.1(2)(p)
      says: In firm Load shed, each service is lifted to VOLL.
      value: voll
