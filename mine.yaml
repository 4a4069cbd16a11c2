format: 1
id: mine
title: Mine
status: draft
extends: nprr1323
replace:
  steps:
    energy_adder:
      cite: 6.5.7.3.1(2)(z)
      says: So.
      value: lambda_rise * prc / 3000 MW
add:
  inputs:
    prc:
      cite: 6.5.7.3.1(2)(z)
      says: So.
      unit: MW
