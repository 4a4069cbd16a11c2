# yaml-language-server: $schema=../schemas/ruleset.schema.json
format: 1
id: parties
title: Who is settled for each Resource
status: parameters
source: The column QSE of ERCOT's 60-Day SCED Disclosure
add:
  inputs:
    qse:
      cite: "16.2"
      says: A Resource's Qualified Scheduling Entity (QSE) is the party that ERCOT settles with for it.
      mark: ercot
      of: resource
      type: text
      column: QSE
      default: (no QSE)
