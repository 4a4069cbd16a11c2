# yaml-language-server: $schema=../schemas/ruleset.schema.json
format: 1
id: grey-box
title: Every approved revision that waits for ERCOT's systems
status: bundle
extends: nprr1311
includes: [nprr904, nprr1006, nprr1091, nprr1105, nprr1188, nprr1198, nprr1238, nprr1309]
source: The sources of its members
