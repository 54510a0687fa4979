# Model-computed from the decision's text, apart from gridbill's code. loader.py describes the shape.

- name: "C2-X3, 3 x 125 A: 82.575 rounds up"
  contracts:
    - {point: P1, from: 2026-06-01, customer: A, operator: mark2, rate: C2-X3, breaker_a: 125}
  load:
    - {from: 2026-06-01, to: 2026-07-01, import_kwh: "10"}
  expect:
    P1 A 2026-06: {distribution: "746.12", losses: "296.35", capacity: "82.58"}

- name: "C2-X3, RK is MRK"
  contracts:
    - {point: P1, from: 2026-06-01, customer: A, operator: mark2, rate: C2-X3, breaker_a: 125}
  load:
    - {from: 2026-06-01, to: 2026-07-01, import_kwh: "10"}
    - {at: "2026-06-10T10:15", import_kwh: "21.5175"}
  expect:
    P1 A 2026-06: {distribution: "746.42", losses: "296.47", capacity: "82.58", mrk_overrun: "378.17"}

- name: "C2-X3, RK in kW, over both, power factor"
  contracts:
    - {point: P1, from: 2026-06-01, customer: A, operator: mark2, rate: C2-X3, breaker_a: 160, rk_kw: 80}
  load:
    - {from: 2026-06-01, to: 2026-07-01, import_kwh: "10", inductive_kvarh: "6", capacitive_kvarh: "0.5"}
    - {at: "2026-06-10T10:15", import_kwh: "27.5"}
  expect:
    P1 A 2026-06: {distribution: "746.57", losses: "296.53", capacity: "76.59", rk_overrun: "995.82", mrk_overrun: "467.17", power_factor: "305.99", reactive_supply: "23.90", reactive_offtake: "286.85"}

- name: "C2-X3, part month"
  contracts:
    - {point: P1, from: 2026-02-08, customer: A, operator: mark2, rate: C2-X3, breaker_a: 50}
  load:
    - {from: 2026-02-08, to: 2026-03-01, import_kwh: "3", inductive_kvarh: "2"}
  expect:
    P1 A 2026-02: {distribution: "156.69", losses: "62.23", capacity: "24.77", power_factor: "92.26", reactive_offtake: "66.93"}

- name: "C2-X3, trial"
  contracts:
    - {point: P1, from: 2026-06-01, customer: A, operator: mark2, rate: C2-X3, breaker_a: 160, rk_kw: 60, trial: true}
  load:
    - {from: 2026-06-01, to: 2026-09-01, import_kwh: "5", inductive_kvarh: "5"}
    - {at: "2026-07-08T12:00", import_kwh: "22"}
  expect:
    P1 A 2026-06: {distribution: "373.06", losses: "148.18", capacity: "50.41"}
    P1 A 2026-07: {distribution: "385.94", losses: "153.29", capacity: "84.25"}
    P1 A 2026-08: {distribution: "385.50", losses: "153.12", capacity: "84.25"}

- name: "C2-X3, export RK higher"
  contracts:
    - {point: P1, from: 2026-06-01, customer: A, operator: mark2, rate: C2-X3, breaker_a: 25, export_mrk_kw: 99}
  load:
    - {from: 2026-06-01, to: 2026-07-01, import_kwh: "0.1", export_kwh: "10"}
    - {at: "2026-06-10T10:15", export_kwh: "25.1"}
  expect:
    P1 A 2026-06: {distribution: "7.46", losses: "2.96", export_capacity: "18.96", export_overrun: "139.41"}

- name: "C11, ten days"
  contracts:
    - {point: P1, from: 2026-06-05, customer: A, operator: mark2, rate: C11, to: 2026-06-14, breaker_a: 63}
  load:
    - {from: 2026-06-05, to: 2026-06-15, import_kwh: "6"}
  expect:
    P1 A 2026-06: {distribution: "270.34", losses: "59.27"}

- name: "D1"
  contracts:
    - {point: P1, from: 2026-06-01, customer: A, operator: mark2, rate: D1, breaker_a: 25}
  load:
    - {from: 2026-06-01, to: 2026-07-01, import_kwh: "0.04", inductive_kvarh: "0.04"}
  expect:
    P1 A 2026-06: {distribution: "4.61", losses: "1.19", fixed: "1.32"}

- name: "D3, solar over its export MRK"
  contracts:
    - {point: P1, from: 2026-06-01, customer: A, operator: mark2, rate: D3, breaker_a: 25, export_mrk_kw: 5}
  load:
    - {from: 2026-06-01, to: 2026-07-01, import_kwh: "0.1"}
    - {at: "2026-06-10T10:15", import_kwh: "0", export_kwh: "1.4"}
  expect:
    P1 A 2026-06: {distribution: "1.19", losses: "2.96", capacity: "9.41", export_overrun: "59.75"}
