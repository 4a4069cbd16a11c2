# yaml-language-server: $schema=../schemas/ruleset.schema.json
format: 1
id: grey-box
title: Every approved revision that awaits system implementation
status: bundle
extends: nprr1323
includes: [nprr826, nprr904, nprr930, nprr1006, nprr1019, nprr1091, nprr1105, nprr1188, nprr1238, nprr1309, nprr1325,
           nprr1198]  # nprr1198 is now in force, and stays in the list for dates before it took effect
source: The sources of the revisions that it includes
