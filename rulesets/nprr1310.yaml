# yaml-language-server: $schema=../schemas/ruleset.schema.json
format: 1
id: nprr1310
title: DRRS with batteries and a release factor
status: not-modelled
source: Named in NPRR1311's PUCT Report, 2026-03-26; its text was not available
