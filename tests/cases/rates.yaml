# Model-computed from the decisions' texts, apart from gridbill's code. loader.py describes the shape.
# June has 2,880 quarter-hours, so 1 kWh in each is 2.88 MWh. A peak in kW is 4 × a quarter-hour's kWh.

- name: Unmetered, Mark2, a whole month and half a month
  arithmetic: |
    A.II.b: 1.3277 € a month. The second point has 15 of June's 30 days (A.I.h.4): 1.3277 × 15/30 = 0.66385.
  contracts:
    - {point: P1, from: 2026-06-01, to: 2026-06-30, customer: A, operator: mark2, rate: C9}
    - {point: P2, from: 2026-06-16, to: 2026-06-30, customer: A, operator: mark2, rate: C9}
  load: []
  expect:
    P1 A 2026-06: {fixed: "1.33"}
    P2 A 2026-06: {fixed: "0.66"}

- name: Unmetered, STELMO, per started 10 W and per point
  arithmetic: |
    II.4.1: 91 W are 10 started steps. I.6.4 counts even a whole month by days: 10 × 0.9199 × 30 × 12/365 = 9.0730.
    II.4.2, a siren: 0.9199 × 30 × 12/365 = 0.9073.
  contracts:
    - {point: P1, from: 2026-06-01, to: 2026-06-30, customer: A, operator: stelmo, rate: C9, installed_w: 91}
    - {point: P2, from: 2026-06-01, to: 2026-06-30, customer: A, operator: stelmo, rate: C9}
  load: []
  expect:
    P1 A 2026-06: {fixed: "9.07"}
    P2 A 2026-06: {fixed: "0.91"}

- name: Unmetered, TERMMING, exactly 1,000 W
  arithmetic: |
    II.2.1: 100 steps × 0.7988 = 79.88.
  contracts:
    - {point: P1, from: 2018-06-01, to: 2018-06-30, customer: A, operator: termming, rate: C9, installed_w: 1000}
  load: []
  expect:
    P1 A 2018-06: {fixed: "79.88"}

- name: Producer, Mark2, over its export MRK
  arithmetic: |
    A.I.o.3: export RK = 20 % of 52 kW = 10.4 kW, not rounded; × 0.9574 = 9.957.
    A.III: (54 − 52) kW × 99.5818 = 199.1636.
  contracts:
    - {point: P1, from: 2026-06-01, customer: A, operator: mark2, rate: producer, export_mrk_kw: 52}
  load:
    - {from: 2026-06-01, to: 2026-07-01, export_kwh: 5}
    - {at: "2026-06-10T12:00", export_kwh: 13.5}
  expect:
    P1 A 2026-06: {export_capacity: "9.96", export_overrun: "199.16"}

- name: Producer, STELMO, which also draws a little
  arithmetic: |
    I.7.8.6: 20 kW × 1.0497 × 30 × 12/365 = 20.7064. The rate has no price for the 2 kWh drawn: the bill says so.
  contracts:
    - {point: P1, from: 2026-06-01, customer: A, operator: stelmo, rate: producer, export_mrk_kw: 100}
  load:
    - {from: 2026-06-01, to: 2026-07-01, export_kwh: 20}
    - {at: "2026-06-10T02:00", export_kwh: 0, import_kwh: 2}
  expect:
    P1 A 2026-06: {export_capacity: "20.71"}
  notes:
    P1 A 2026-06: [unpriced_import]

- name: Producer, TERMMING, whose overrun has no price
  arithmetic: |
    II: 30 kW × 0.9116 = 27.348. The export of 120 kW is over MRK, but the decision prices no overrun.
  contracts:
    - {point: P1, from: 2018-06-01, customer: A, operator: termming, rate: producer, export_mrk_kw: 100}
  load:
    - {from: 2018-06-01, to: 2018-07-01, export_kwh: 30}
  expect:
    P1 A 2018-06: {export_capacity: "27.35"}

- name: Equal import and export RK, so import is paid
  arithmetic: |
    1.2.26: export RK = 20 % of 2,500 = 500 kW, the same as import. Capacity 0.5 MW × 6,764 = 3,382.
    230.4 MWh × 9.53 = 2,195.712, and × 7.0244 = 1,618.4218.
  contracts:
    - {point: P1, from: 2026-06-01, customer: A, operator: enstra, rate: X2, mrk_kw: 700, rk_kw: 500, export_mrk_kw: 2500}
  load:
    - {from: 2026-06-01, to: 2026-07-01, import_kwh: 80, export_kwh: 200}
  expect:
    P1 A 2026-06: {capacity: "3382.00", distribution: "2195.71", losses: "1618.42"}

- name: HBP's C2, C3 and D1
  arithmetic: |
    3.2, C2: 3 × 25 A × 0.1036 = 7.77; 2.88 MWh × 61.53 = 177.2064. C3: 75 × 0.3471 = 26.0325; 2.88 × 43.23 = 124.5024.
    3.4: losses 2.88 × 6.5008 = 18.7223.
    3.3, D1: 1.07; 0.144 MWh × 56.34 = 8.1130, and × 6.5008 = 0.9361.
  contracts:
    - {point: P1, from: 2019-06-01, customer: A, operator: hbp, rate: C2, breaker_a: 25}
    - {point: P2, from: 2019-06-01, customer: A, operator: hbp, rate: C3, breaker_a: 25}
    - {point: P3, from: 2019-06-01, customer: A, operator: hbp, rate: D1, breaker_a: 25}
  load:
    - {point: P1, from: 2019-06-01, to: 2019-07-01, import_kwh: 1}
    - {point: P2, from: 2019-06-01, to: 2019-07-01, import_kwh: 1}
    - {point: P3, from: 2019-06-01, to: 2019-07-01, import_kwh: 0.05}
  expect:
    P1 A 2019-06: {capacity: "7.77", distribution: "177.21", losses: "18.72"}
    P2 A 2019-06: {capacity: "26.03", distribution: "124.50", losses: "18.72"}
    P3 A 2019-06: {fixed: "1.07", distribution: "8.11", losses: "0.94"}

- name: Mark2's D2, D4 and D5
  arithmetic: |
    Each draws 288 kWh; B.IV.a: losses 288 × 0.010290 = 2.9635.
    B.II.b, D2: 4.5807; 288 × 0.014157 = 4.0772.
    B.II.d, D4 on one phase: 25 A × 0.1254 = 3.135; 288 × 0.004140 = 1.1923. B.II.e, D5: 3 × 32 A × 0.1254 = 12.0384.
  contracts:
    - {point: P1, from: 2026-06-01, customer: A, operator: mark2, rate: D2}
    - {point: P2, from: 2026-06-01, customer: A, operator: mark2, rate: D4, breaker_a: 25, phases: 1}
    - {point: P3, from: 2026-06-01, customer: A, operator: mark2, rate: D5, breaker_a: 32}
  load:
    - {point: P1, from: 2026-06-01, to: 2026-07-01, import_kwh: 0.1}
    - {point: P2, from: 2026-06-01, to: 2026-07-01, import_kwh: 0.1}
    - {point: P3, from: 2026-06-01, to: 2026-07-01, import_kwh: 0.1}
  expect:
    P1 A 2026-06: {fixed: "4.58", distribution: "4.08", losses: "2.96"}
    P2 A 2026-06: {capacity: "3.14", distribution: "1.19", losses: "2.96"}
    P3 A 2026-06: {capacity: "12.04", distribution: "1.19", losses: "2.96"}

- name: Unknown breakers, and an MRK in kW on low voltage
  arithmetic: |
    ENSTRA 3.1.10: at least 3 × 63 A × 0.30 = 56.70; behind a 100 A fuse, 3 × 100 × 0.30 = 90.
    ENSTRA 1.2.2: 50 kW ÷ (√3 × 0.4 × 0.95) = 75.97, rounded up to 76 A; 3 × 76 × 0.30 = 68.40.
    Each: 2.88 MWh × 56.49 = 162.6912, and × 8.4421 = 24.3132.
    STELMO I.7.6.1: 50 A × 0.6909 × 30 × 12/365 = 34.0718; 2,880 kWh × 0.0339 = 97.632, and × 0.008835 = 25.4448.
  contracts:
    - {point: P1, from: 2026-06-01, customer: A, operator: enstra, rate: C2, upstream_breaker_a: 40}
    - {point: P2, from: 2026-06-01, customer: A, operator: enstra, rate: C2, upstream_breaker_a: 100}
    - {point: P3, from: 2026-06-01, customer: A, operator: enstra, rate: C2, mrk_kw: 50}
    - {point: P4, from: 2026-06-01, customer: A, operator: stelmo, rate: C2}
  load:
    - {point: P1, from: 2026-06-01, to: 2026-07-01, import_kwh: 1}
    - {point: P2, from: 2026-06-01, to: 2026-07-01, import_kwh: 1}
    - {point: P3, from: 2026-06-01, to: 2026-07-01, import_kwh: 1}
    - {point: P4, from: 2026-06-01, to: 2026-07-01, import_kwh: 1}
  expect:
    P1 A 2026-06: {capacity: "56.70", distribution: "162.69", losses: "24.31"}
    P2 A 2026-06: {capacity: "90.00", distribution: "162.69", losses: "24.31"}
    P3 A 2026-06: {capacity: "68.40", distribution: "162.69", losses: "24.31"}
    P4 A 2026-06: {capacity: "34.07", distribution: "97.63", losses: "25.44"}

- name: A change of rate on the 11th
  arithmetic: |
    3.1.11: C1 75 A × 0.0574 × 10 × 12/365 = 1.4153; C2 75 × 0.1036 × 20 × 12/365 = 5.1090; 1.42 + 5.11.
    Distribution 0.96 MWh × 69.57 = 66.7872 and 1.92 × 61.53 = 118.1376; 66.79 + 118.14.
    Losses have one price, so one line: 2.88 × 6.5008 = 18.7223.
  contracts:
    - {point: P1, from: 2019-06-01, customer: A, operator: hbp, rate: C1, breaker_a: 25}
    - {point: P1, from: 2019-06-11, customer: A, operator: hbp, rate: C2, breaker_a: 25}
  load:
    - {from: 2019-06-01, to: 2019-07-01, import_kwh: 1}
  expect:
    P1 A 2019-06: {capacity: "6.53", distribution: "184.93", losses: "18.72"}

- name: A new name on the 11th leaves a whole month whole
  arithmetic: |
    Two rows with the same terms fill July, so capacity is one month, 3 × 63 × 0.30 = 56.70, not 31 × 12/365 of it.
    2.976 MWh × 56.49 = 168.1142, and × 8.4421 = 25.1237.
  contracts:
    - {point: P1, from: 2026-07-01, customer: A, name: Old, operator: enstra, rate: C2, breaker_a: 63}
    - {point: P1, from: 2026-07-11, customer: A, name: New, operator: enstra, rate: C2, breaker_a: 63}
  load:
    - {from: 2026-07-01, to: 2026-08-01, import_kwh: 1}
  expect:
    P1 A 2026-07: {capacity: "56.70", distribution: "168.11", losses: "25.12"}

- name: A customer leaves and returns within the month
  arithmetic: |
    A has 20 days (2.1.7): 3,382 × 20/30 = 2,254.667. Of its peaks of 520 and 540 kW only the higher counts (1.2.20):
    0.04 MW × 5 × 6,764 = 1,352.80. 153.705 MWh × 9.53 = 1,464.8087, and × 7.0244 = 1,079.6854.
    B has 10 days: 1,127.333. 76.8 MWh × 9.53 = 731.904, and × 7.0244 = 539.4739.
  contracts:
    - {point: P1, from: 2026-06-01, customer: A, operator: enstra, rate: X2, mrk_kw: 700, rk_kw: 500}
    - {point: P1, from: 2026-06-11, customer: B, operator: enstra, rate: X2, mrk_kw: 700, rk_kw: 500}
    - {point: P1, from: 2026-06-21, customer: A, operator: enstra, rate: X2, mrk_kw: 700, rk_kw: 500}
  load:
    - {from: 2026-06-01, to: 2026-07-01, import_kwh: 80}
    - {at: "2026-06-05T10:00", import_kwh: 130}
    - {at: "2026-06-25T10:00", import_kwh: 135}
  expect:
    P1 A 2026-06: {capacity: "2254.67", rk_overrun: "1352.80", distribution: "1464.81", losses: "1079.69"}
    P1 B 2026-06: {capacity: "1127.33", distribution: "731.90", losses: "539.47"}
