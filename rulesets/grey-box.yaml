# yaml-language-server: $schema=../schemas/ruleset.schema.json
format: 1
id: grey-box
title: Every approved revision that waits for ERCOT's systems
status: bundle
extends: nprr1323
includes: [nprr826, nprr904, nprr930, nprr1006, nprr1019, nprr1091, nprr1105, nprr1188, nprr1238, nprr1309, nprr1325,
           nprr1198]  # the last is now in force, and stays for the dates before that
source: The sources of its members
