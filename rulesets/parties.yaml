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
examples:  # synthetic
  - name: A Resource whose QSE is not given is grouped under (no QSE)
    case:
      time: 2026-08-12T19:30
      gtbd_mw: 150
      resources:
        - {name: NORTH, hsl: 100, lsl: 0, output: 100, offer: [[0, 20]], inputs: {qse: QALPHA}}
        - {name: SOUTH, hsl: 100, lsl: 0, output: 50, offer: [[0, 30]]}
    expect: {steps.qse: {NORTH: QALPHA, SOUTH: (no QSE)}}
