# Model-computed from the decisions' texts, apart from gridbill's code. loader.py describes the shape.
# June has 2,880 quarter-hours, so 1 kWh in each is 2.88 MWh. A peak in kW is 4 × a quarter-hour's kWh.

- name: An RK of 41 kW is under a breaker of 41.47 kW
  arithmetic: |
    3.2: 41 kW × 1.3730 = 56.293. 1.2.21: the peak of 44 kW is 3 kW above RK and above MRK rounded to 41 kW;
    each is 3 × 5 × 2.1556 = 32.334. 0.011 MWh × 56.49 = 0.6214, and × 8.4421 = 0.0929.
  contracts:
    - {point: P1, from: 2026-06-01, customer: A, operator: enstra, rate: C2, breaker_a: 63, rk_kw: 41}
  load:
    - {from: 2026-06-01, to: 2026-07-01, import_kwh: 0}
    - {at: "2026-06-10T10:00", import_kwh: 11}
  expect:
    P1 A 2026-06: {capacity: "56.29", rk_overrun: "32.33", mrk_overrun: "32.33", distribution: "0.62", losses: "0.09"}

- name: Regimes that the rate does not offer change nothing
  arithmetic: |
    1.6.1 has no trial on low voltage, and 2.1.5 has no price for it. 3 × 63 A × 0.30 = 56.70.
    The reactive energy is billed: 2.88 MVArh × 47.8460 = 137.7965.
  contracts:
    - {point: P1, from: 2026-06-01, customer: A, operator: enstra, rate: C2, breaker_a: 63, trial: true}
    - {point: P2, from: 2026-06-01, customer: A, operator: enstra, rate: C2, breaker_a: 63, reserved_transformer: true}
  load:
    - {from: 2026-06-01, to: 2026-07-01, import_kwh: 0, capacitive_kvarh: 1}
    - {point: P2, from: 2026-06-01, to: 2026-07-01, import_kwh: 0}
  expect:
    P1 A 2026-06: {capacity: "56.70", reactive_supply: "137.80"}
    P2 A 2026-06: {capacity: "56.70"}
  notes:
    P1 A 2026-06: [maybe_vulnerable]

- name: A charging station's additional feeder
  arithmetic: |
    2.1.1: 0.5 MW × 6,764 = 3,382. 154/2024 § 27(19): 0.4 MW × 15 % × 6,764 = 405.84.
  contracts:
    - {point: P1, from: 2026-06-01, customer: A, operator: enstra, rate: X2-N, mrk_kw: 700, rk_kw: 500}
    - {point: P2, from: 2026-06-01, customer: A, operator: enstra, rate: X2-N, mrk_kw: 700, rk_kw: 400, backup_of: P1}
  load:
    - {from: 2026-06-01, to: 2026-07-01, import_kwh: 0}
    - {point: P2, from: 2026-06-01, to: 2026-07-01, import_kwh: 0}
  expect:
    P1 A 2026-06: {capacity: "3382.00"}
    P2 A 2026-06: {capacity: "405.84"}

- name: Transformers that the no-load table does not list exactly
  arithmetic: |
    Each draws 28.8 MWh at 40 kW: × 9.59 = 276.192, and × 3.2712 = 94.2106. Capacity 0.2 MW × 5,433.60 = 1,086.72.
    4.3.8: the base is 0.04 × 5,433.60 + 28.8 × (9.59 + 50.3112 − 8.8702) = 1,687.0368.
    P1 gives neither voltage nor core, so 22 kV and new: (8,640 + 183 × 24) ÷ 28,800 = 0.453; 4.63 % = 78.1098.
    P2's column has no figure for 2,500 kVA, so that of 1,600 kVA: 2,143 × 24 ÷ 28,800 = 1.786; 100 %.
  contracts:
    - {point: P1, from: 2019-06-01, customer: A, operator: hbp, rate: VN, mrk_kw: 700, rk_kw: 200,
       transformer_loss_percent: 0, transformer_kva: 400}
    - {point: P2, from: 2019-06-01, customer: A, operator: hbp, rate: VN, mrk_kw: 700, rk_kw: 200,
       transformer_loss_percent: 0, transformer_kva: 2500, transformer_kv: 10, transformer_core: old}
  load:
    - {from: 2019-06-01, to: 2019-07-01, import_kwh: 10, inductive_kvarh: 3}
    - {point: P2, from: 2019-06-01, to: 2019-07-01, import_kwh: 10}
  expect:
    P1 A 2019-06: {capacity: "1086.72", distribution: "276.19", losses: "94.21", power_factor: "78.11"}
    P2 A 2019-06: {capacity: "1086.72", distribution: "276.19", losses: "94.21", power_factor: "1687.04"}

- name: TERMMING with transformer losses, a producer's mrk_kw and Adapt with no breaker
  arithmetic: |
    P1: 25 A × 0.6 = 15. 2,880 kWh + 4 % = 2,995.2 kWh; × 0.0355 = 106.3296, and × 0.005991 = 17.9442.
    P2: 30 % of 100 kW × 0.9116 = 27.348.
    P3: 4 kW ÷ (√3 × 0.4 × 0.95) = 6.0774 A; × 1.6526 = 10.0435. 2,880 kWh give 65.376 and 17.2541.
  contracts:
    - {point: P1, from: 2019-06-01, customer: A, operator: termming, rate: C2, breaker_a: 25, transformer_loss_percent: 4}
    - {point: P2, from: 2019-06-01, customer: A, operator: termming, rate: producer, mrk_kw: 100}
    - {point: P3, from: 2019-06-01, customer: A, operator: termming, rate: C11}
  load:
    - {from: 2019-06-01, to: 2019-07-01, import_kwh: 1}
    - {point: P2, from: 2019-06-01, to: 2019-07-01, export_kwh: 10}
    - {point: P3, from: 2019-06-01, to: 2019-07-01, import_kwh: 1}
  expect:
    P1 A 2019-06: {capacity: "15.00", distribution: "106.33", losses: "17.94"}
    P2 A 2019-06: {export_capacity: "27.35"}
    P3 A 2019-06: {fixed: "35.00", capacity: "10.04", distribution: "65.38", losses: "17.25"}

- name: Export capacity is shared by days in a trial too
  arithmetic: |
    Export RK, 20 % of 1,000 kW, is above the trial's 50 % of 100 kW. 1.6.6 bills a whole month of the trial's RK only:
    0.2 MW × 6,764 × 15/30 = 676.40.
  contracts:
    - {point: P1, from: 2026-06-16, customer: A, operator: enstra, rate: X2, mrk_kw: 100, export_mrk_kw: 1000, trial: true}
  load:
    - {from: 2026-06-16, to: 2026-07-01, export_kwh: 100}
  expect:
    P1 A 2026-06: {export_capacity: "676.40"}

- name: A trial that nobody ends is noted from its fourth month
  arithmetic: |
    1.6.5 grants 3 months up to 500 kW. 1.6.7: 50 % of MRK, 0.05 MW × 6,764 = 338.20.
  contracts:
    - {point: P1, from: 2026-06-01, customer: A, operator: enstra, rate: X2, mrk_kw: 100, trial: true}
  load:
    - {from: 2026-06-01, to: 2026-10-01, import_kwh: 0}
  expect:
    P1 A 2026-06: {capacity: "338.20"}
    P1 A 2026-07: {capacity: "338.20"}
    P1 A 2026-08: {capacity: "338.20"}
    P1 A 2026-09: {capacity: "338.20"}
  notes:
    P1 A 2026-09: [trial_length]

- name: A season drawn within a low RK passes on its energy
  arithmetic: |
    1.6.1 defines the season by energy: all of it is drawn in November, so nothing is repriced.
    Capacity 0.1 MW × 5,433.60 = 543.36. 57.6 MWh × 9.59 = 552.384, and × 3.2712 = 188.4211.
  contracts:
    - {point: P1, from: 2019-11-01, customer: A, operator: hbp, rate: VN, mrk_kw: 700, rk_kw: 100, seasonal: true}
  load:
    - {from: 2019-11-01, to: 2019-12-01, import_kwh: 20}
    - {from: 2019-12-01, to: 2020-01-01, import_kwh: 0}
  expect:
    P1 A 2019-11: {capacity: "543.36", distribution: "552.38", losses: "188.42"}
    P1 A 2019-12: {capacity: "543.36"}
