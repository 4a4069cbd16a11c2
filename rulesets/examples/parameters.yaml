# Synthetic cases for ../parameters.yaml: each value one second before it changes, and at that moment.
format: 1
examples:
  - name: VOLL is $9,000 until 2021-03-04
    case: &grid
      time: 2021-03-03T23:59:59
      gtbd_mw: 5000
      resources: [{name: FLEET, hsl: 10000, lsl: 0, output: 5000, offer: [[0, 70]]}]
    expect: {steps.voll: 9000}
  - name: VOLL is $2,000 from 2021-03-04
    case: {<<: *grid, time: 2021-03-04T00:00}
    expect: {steps.voll: 2000}
  - name: VOLL is $2,000 and the minimum contingency level is 2,000 MW until 2022-01-01
    case: {<<: *grid, time: 2021-12-31T23:59:59}
    expect: {steps.voll: 2000, steps.minimum_contingency_level: 2000}
  - name: VOLL is $5,000 and the minimum contingency level is 3,000 MW from 2022-01-01
    case: {<<: *grid, time: 2022-01-01T00:00}
    expect: {steps.voll: 5000, steps.minimum_contingency_level: 3000}
  - name: The RUC floor is $1,500 until 2022-05-13
    case: {<<: *grid, time: 2022-05-12T23:59:59}
    expect: {steps.ruc_offer_floor: 1500}
  - name: The RUC floor is $250 from 2022-05-13
    case: {<<: *grid, time: 2022-05-13T00:00}
    expect: {steps.ruc_offer_floor: 250}
  - name: The reserve adder has no floor until 2023-11-01
    case: {<<: *grid, time: 2023-10-31T23:59:59}
    expect: {steps.ordc_floors_apply: false}
  - name: The reserve adder has a floor from 2023-11-01
    case: {<<: *grid, time: 2023-11-01T00:00}
    expect: {steps.ordc_floors_apply: true}
