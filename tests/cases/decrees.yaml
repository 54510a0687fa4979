# The decrees above the decisions. Model-computed, apart from gridbill's code. loader.py describes the shape.

- name: "TERMMING producer, 100 kW: export RK is 30 %"
  arithmetic: |
    TERMMING I.8.16 and II.9 set export RK by decree 18/2017 § 26(23): 30 % of export MRK. 30.0 kW × 0.9116 = 27.35.
  contracts:
    - {point: P1, from: 2019-03-01, customer: A, operator: termming, rate: producer, export_mrk_kw: 100}
  load:
    - {from: 2019-03-01, to: 2019-04-01, import_kwh: "0", export_kwh: "5"}
  expect:
    P1 A 2019-03: {export_capacity: "27.35"}

- name: "TERMMING C2, 3 x 32 A: at 30 % the export RK is the higher one"
  arithmetic: |
    TERMMING I.8.16 and II.9 set export RK by decree 18/2017 § 26(23): 30 % of export MRK. 30.0 kW is above the import
    RK of 21.06 kW (20 % would not be), so § 26(26)(a) bills it alone: 30.0 × 0.9116 = 27.35. 1440 kWh at 35.5 and 5.991
    €/MWh.
  contracts:
    - {point: P1, from: 2018-06-01, customer: A, operator: termming, rate: C2, breaker_a: 32, export_mrk_kw: 100}
  load:
    - {from: 2018-06-01, to: 2018-07-01, import_kwh: "0.5", export_kwh: "3"}
  expect:
    P1 A 2018-06: {export_capacity: "27.35", distribution: "51.12", losses: "8.63"}

- name: "HBP VN, 2021-12: export RK is 30 %"
  arithmetic: |
    Decree 18/2017 § 29(13): 30 % of 1001 kW, rounded up by HBP 1.2.28, is 301 kW, above the import RK of 100. 301 ×
    5.4336 = 1635.51, taking HBP's own 12-month price (a reading). The cut to 15 % on 2021-12-15 first applies to 2022
    (§ 46f(1)). 5952 kWh at 9.59 and 3.2712 €/MWh.
  contracts:
    - {point: P1, from: 2021-12-01, customer: A, operator: hbp, rate: VN, mrk_kw: 200, rk_kw: 100, export_mrk_kw: 1001}
  load:
    - {from: 2021-12-01, to: 2022-01-01, import_kwh: "2", export_kwh: "50"}
  expect:
    P1 A 2021-12: {export_capacity: "1635.51", distribution: "57.08", losses: "19.47"}

- name: "HBP traction: a sum above the row's RK is no overrun"
  arithmetic: |
    HBP 1.2.27 defers to decree 18/2017 § 26(28), (30), (31): no RK is ordered and no RK overrun is billed, so any rk_kw
    or rk_type is ignored. Capacity is the 12-month price × the higher of the highest simultaneous sum (1000 kW) and 20
    % of the summed MRK (400 kW): 1000 × 5.4336 = 5433.60. Energy of each point (288000, 432000 kWh) at 9.59 and 3.2712
    €/MWh.
  contracts:
    - {point: P1, from: 2019-06-01, customer: A, operator: hbp, rate: VN, mrk_kw: 1000, shared_mrk_kw: 2000, rk_kw: 800}
    - {point: P2, from: 2019-06-01, customer: A, operator: hbp, rate: VN, mrk_kw: 1000, shares_rk_of: P1}
  load:
    - {from: 2019-06-01, to: 2019-07-01, import_kwh: "100", point: P1}
    - {from: 2019-06-01, to: 2019-07-01, import_kwh: "150", point: P2}
  expect:
    P1 A 2019-06: {distribution: "2761.92", losses: "942.11", capacity: "5433.60"}
    P2 A 2019-06: {distribution: "4142.88", losses: "1413.16"}
  notes:
    P2 A 2019-06: [shared_rk]

- name: "HBP traction: the highest simultaneous sum is billed, not the row's RK"
  arithmetic: |
    HBP 1.2.27 defers to decree 18/2017 § 26(28), (30), (31): no RK is ordered and no RK overrun is billed, so any rk_kw
    or rk_type is ignored. Capacity is the 12-month price × the higher of the highest simultaneous sum (960 kW) and 20 %
    of the summed MRK (400 kW): 960 × 5.4336 = 5216.26. Energy of each point (167180, 111490 kWh) at 9.59 and 3.2712
    €/MWh.
  contracts:
    - {point: P1, from: 2020-02-01, customer: A, operator: hbp, rate: VN, mrk_kw: 1200, shared_mrk_kw: 2000, rk_kw: 1500}
    - {point: P2, from: 2020-02-01, customer: A, operator: hbp, rate: VN, mrk_kw: 800, shares_rk_of: P1}
  load:
    - {from: 2020-02-01, to: 2020-03-01, import_kwh: "60", point: P1}
    - {from: 2020-02-01, to: 2020-03-01, import_kwh: "40", point: P2}
    - {point: P1, at: "2020-02-10T08:00", import_kwh: "200"}
    - {point: P2, at: "2020-02-11T08:00", import_kwh: "170"}
  expect:
    P1 A 2020-02: {distribution: "1603.26", losses: "546.88", capacity: "5216.26"}
    P2 A 2020-02: {distribution: "1069.19", losses: "364.71"}
  notes:
    P2 A 2020-02: [shared_rk]

- name: "HBP traction: the floor is 20 % of the summed MRK"
  arithmetic: |
    HBP 1.2.27 defers to decree 18/2017 § 26(28), (30), (31): no RK is ordered and no RK overrun is billed, so any rk_kw
    or rk_type is ignored. Capacity is the 12-month price × the higher of the highest simultaneous sum (400 kW) and 20 %
    of the summed MRK (600 kW): 600 × 5.4336 = 3260.16. Energy of each point (115200, 172800 kWh) at 9.59 and 3.2712
    €/MWh.
  contracts:
    - {point: P1, from: 2019-09-01, customer: A, operator: hbp, rate: VN, mrk_kw: 1500, shared_mrk_kw: 3000, rk_kw: 900}
    - {point: P2, from: 2019-09-01, customer: A, operator: hbp, rate: VN, mrk_kw: 1500, shares_rk_of: P1}
  load:
    - {from: 2019-09-01, to: 2019-10-01, import_kwh: "40", point: P1}
    - {from: 2019-09-01, to: 2019-10-01, import_kwh: "60", point: P2}
  expect:
    P1 A 2019-09: {distribution: "1104.77", losses: "376.84", capacity: "3260.16"}
    P2 A 2019-09: {distribution: "1657.15", losses: "565.26"}
  notes:
    P2 A 2019-09: [shared_rk]

- name: "HBP traction: no RK in the row; power factor at the 12-month price"
  arithmetic: |
    HBP 1.2.27 defers to decree 18/2017 § 26(28), (30), (31): no RK is ordered and no RK overrun is billed, so any rk_kw
    or rk_type is ignored. Capacity is the 12-month price × the higher of the highest simultaneous sum (600 kW) and 20 %
    of the summed MRK (360 kW): 600 × 5.4336 = 3260.16. P1 power factor: (320 kW × 5.4336 + 230.4 MWh × 51.031) × 7.10 %
    = 958.24. P2 power factor: (280 kW × 5.4336 + 201.6 MWh × 51.031) × 7.10 % = 838.46. Energy of each point (230400,
    201600 kWh) at 9.59 and 3.2712 €/MWh.
  contracts:
    - {point: P1, from: 2019-04-01, customer: A, operator: hbp, rate: VN, mrk_kw: 900, shared_mrk_kw: 1800}
    - {point: P2, from: 2019-04-01, customer: A, operator: hbp, rate: VN, mrk_kw: 900, shares_rk_of: P1}
  load:
    - {from: 2019-04-01, to: 2019-05-01, import_kwh: "80", point: P1, inductive_kvarh: "40.0"}
    - {from: 2019-04-01, to: 2019-05-01, import_kwh: "70", point: P2, inductive_kvarh: "35.0"}
  expect:
    P1 A 2019-04: {distribution: "2209.54", losses: "753.68", capacity: "3260.16", power_factor: "958.24"}
    P2 A 2019-04: {distribution: "1933.34", losses: "659.47", power_factor: "838.46"}
  notes:
    P2 A 2019-04: [shared_rk]

- name: "STELMO, 2026-06: an additional feeder pays 15 %"
  arithmetic: |
    STELMO I.5 prices it by decree 154/2024, whose § 27(19) says 15 % of the RK tariff. P2: 100 A × 0.6909 × 15 % × 30 ×
    12/365 = 10.22. P1: 200 A in full = 136.29; 14400 kWh at 33.9 and 8.835 €/MWh.
  contracts:
    - {point: P1, from: 2026-06-01, customer: A, operator: stelmo, rate: C2, breaker_a: 200}
    - {point: P2, from: 2026-06-01, customer: A, operator: stelmo, rate: C2, breaker_a: 100, backup_of: P1}
  load:
    - {from: 2026-06-01, to: 2026-07-01, import_kwh: "5"}
    - {from: 2026-06-01, to: 2026-07-01, import_kwh: "0", point: P2}
  expect:
    P1 A 2026-06: {capacity: "136.29", distribution: "488.16", losses: "127.22"}
    P2 A 2026-06: {capacity: "10.22"}

- name: "TERMMING, 2019-05: an idle additional feeder pays 15 %"
  arithmetic: |
    TERMMING I.7 prices it by decree 18/2017, whose § 29(15) says 15 % of the RK tariff while it is not used. P2: 63 A ×
    0.6 × 15 % = 5.67. P1: 100 × 0.6 = 60.00; 11904 kWh at 35.5 and 5.991 €/MWh.
  contracts:
    - {point: P1, from: 2019-05-01, customer: A, operator: termming, rate: C2, breaker_a: 100}
    - {point: P2, from: 2019-05-01, customer: A, operator: termming, rate: C2, breaker_a: 63, backup_of: P1}
  load:
    - {from: 2019-05-01, to: 2019-06-01, import_kwh: "4"}
    - {from: 2019-05-01, to: 2019-06-01, import_kwh: "0", point: P2}
  expect:
    P1 A 2019-05: {capacity: "60.00", distribution: "422.59", losses: "71.32"}
    P2 A 2019-05: {capacity: "5.67"}

- name: "HBP VN: a small hydro plant pays no export capacity"
  arithmetic: |
    Decree 18/2017 § 29(13) spares hydro plants up to 5 MW the export payment. The import RK stays: 50 × 5.4336 =
    271.68. 2880 kWh at 9.59 and 3.2712 €/MWh.
  contracts:
    - {point: P1, from: 2020-06-01, customer: A, operator: hbp, rate: VN, mrk_kw: 100, rk_kw: 50, export_mrk_kw: 2000, waivers: [{kind: exempt_producer, from: 2020-06-01, to: 2020-06-30}]}
  load:
    - {from: 2020-06-01, to: 2020-07-01, import_kwh: "1", export_kwh: "20"}
  expect:
    P1 A 2020-06: {capacity: "271.68", distribution: "27.62", losses: "9.42"}
  notes:
    P1 A 2020-06: [waiver]

- name: "ENSTRA X2: a small hydro plant pays no export capacity"
  arithmetic: |
    Decree 154/2024 § 27(12) spares hydro plants up to 1 MW the export payment of § 27(15). The import RK stays: 40 ×
    6.764 = 270.56. 2880 kWh at 9.53 and 7.0244 €/MWh.
  contracts:
    - {point: P1, from: 2026-09-01, customer: A, operator: enstra, rate: X2, mrk_kw: 80, rk_kw: 40, export_mrk_kw: 900, waivers: [{kind: exempt_producer, from: 2026-09-01, to: 2026-09-30}]}
  load:
    - {from: 2026-09-01, to: 2026-10-01, import_kwh: "1", export_kwh: "20"}
  expect:
    P1 A 2026-09: {capacity: "270.56", distribution: "27.45", losses: "20.23"}
  notes:
    P1 A 2026-09: [waiver]

- name: "STELMO producer: export RK is not rounded up"
  arithmetic: |
    Decree 154/2024 § 27(14) makes export RK 20 % of export MRK. Neither it nor this decision rounds that up; only
    ENSTRA 1.2.27 and HBP 1.2.28 do. 2.2 kW × 1.0497 × 30 × 12/365 = 2.28.
  contracts:
    - {point: P1, from: 2026-06-01, customer: A, operator: stelmo, rate: producer, export_mrk_kw: 11}
  load:
    - {from: 2026-06-01, to: 2026-07-01, import_kwh: "0", export_kwh: "1"}
  expect:
    P1 A 2026-06: {export_capacity: "2.28"}

- name: "ENSTRA, type C: the decision starts inside the year"
  arithmetic: |
    The contract is older than the decision, and the readings start on the decision's first day. Those days are billed,
    as they are for a type A point with the same row. 3 × 25 A × 0.30 × 245 × 12/365 = 181.23 (1.1.10). 2352.4 kWh at
    56.49 and 8.4421 €/MWh.
  contracts:
    - {point: P1, from: 2026-01-01, customer: A, operator: enstra, rate: C2, breaker_a: 25, metering: C}
  load:
    - {from: 2026-05-01, to: 2027-01-01, import_kwh: "0.1"}
  expect:
    P1 A 2026-05: {capacity: "181.23", distribution: "132.89", losses: "19.86"}
  notes:
    P1 A 2026-05: [before_decision]

- name: "ENSTRA, failed season with its RK under 50 %: only the off-season is repriced"
  arithmetic: |
    The seven months with the raised RK are also the seven busiest, so they are the season on any reading, and the text
    reprices "obdobie mimo sezóny" only. The season, 2027-04 to 2027-10, drew 205480.0 of 270694.0 kWh, under 80 %.
    ENSTRA 1.5.1 and decree 154/2024 § 23(3) reprice the 5 other months at 50 % of MRK and the 1-month price: 5 × (200 ×
    9.4696 = 1893.92, less 135.28 billed) = 8793.20. Each month: RK × 6.764, and energy at 9.53 and 7.0244 €/MWh.
  contracts:
    - {point: P1, from: 2027-01-01, customer: A, operator: enstra, rate: X2, mrk_kw: 400, rk_kw: 20, seasonal: true}
    - {point: P1, from: 2027-04-01, customer: A, operator: enstra, rate: X2, mrk_kw: 400, rk_kw: 150, seasonal: true}
    - {point: P1, from: 2027-11-01, customer: A, operator: enstra, rate: X2, mrk_kw: 400, rk_kw: 20, seasonal: true}
  load:
    - {from: 2027-01-01, to: 2028-01-01, import_kwh: "4.5"}
    - {from: 2027-04-01, to: 2027-11-01, import_kwh: "10"}
  expect:
    P1 A 2027-01: {capacity: "135.28", distribution: "127.63", losses: "94.07"}
    P1 A 2027-02: {capacity: "135.28", distribution: "115.27", losses: "84.97"}
    P1 A 2027-03: {capacity: "135.28", distribution: "127.45", losses: "93.94"}
    P1 A 2027-04: {capacity: "1014.60", distribution: "274.46", losses: "202.30"}
    P1 A 2027-05: {capacity: "1014.60", distribution: "283.61", losses: "209.05"}
    P1 A 2027-06: {capacity: "1014.60", distribution: "274.46", losses: "202.30"}
    P1 A 2027-07: {capacity: "1014.60", distribution: "283.61", losses: "209.05"}
    P1 A 2027-08: {capacity: "1014.60", distribution: "283.61", losses: "209.05"}
    P1 A 2027-09: {capacity: "1014.60", distribution: "274.46", losses: "202.30"}
    P1 A 2027-10: {capacity: "1014.60", distribution: "283.99", losses: "209.33"}
    P1 A 2027-11: {capacity: "135.28", distribution: "123.51", losses: "91.04"}
    P1 A 2027-12: {capacity: "135.28", distribution: "127.63", losses: "94.07", true_up: "8793.20"}
  notes:
    P1 A 2027-12: [seasonal_minimum]

- name: "ENSTRA, season with its RK just under 50 %: judged as one at 50 %"
  arithmetic: |
    Reading: the season is the months with the raised RK, as 1.5.2 (5 to 11 months at the low RK) mirrors 1.5.1 (1 to 7
    months of season). The season, 2027-06 to 2027-08, drew 397440 of 528480 kWh, under 80 %. ENSTRA 1.5.1 and decree
    154/2024 § 23(3) reprice the 9 other months at 50 % of MRK and the 1-month price: 9 × (200 × 9.4696 = 1893.92, less
    135.28 billed) = 15827.76. Each month: RK × 6.764, and energy at 9.53 and 7.0244 €/MWh.
  contracts:
    - {point: P1, from: 2027-01-01, customer: A, operator: enstra, rate: X2, mrk_kw: 400, rk_kw: 20, seasonal: true}
    - {point: P1, from: 2027-06-01, customer: A, operator: enstra, rate: X2, mrk_kw: 400, rk_kw: 199, seasonal: true}
    - {point: P1, from: 2027-09-01, customer: A, operator: enstra, rate: X2, mrk_kw: 400, rk_kw: 20, seasonal: true}
  load:
    - {from: 2027-01-01, to: 2028-01-01, import_kwh: "5"}
    - {from: 2027-06-01, to: 2027-09-01, import_kwh: "45"}
  expect:
    P1 A 2027-01: {capacity: "135.28", distribution: "141.81", losses: "104.52"}
    P1 A 2027-02: {capacity: "135.28", distribution: "128.08", losses: "94.41"}
    P1 A 2027-03: {capacity: "135.28", distribution: "141.62", losses: "104.38"}
    P1 A 2027-04: {capacity: "135.28", distribution: "137.23", losses: "101.15"}
    P1 A 2027-05: {capacity: "135.28", distribution: "141.81", losses: "104.52"}
    P1 A 2027-06: {capacity: "1346.04", distribution: "1235.09", losses: "910.36"}
    P1 A 2027-07: {capacity: "1346.04", distribution: "1276.26", losses: "940.71"}
    P1 A 2027-08: {capacity: "1346.04", distribution: "1276.26", losses: "940.71"}
    P1 A 2027-09: {capacity: "135.28", distribution: "137.23", losses: "101.15"}
    P1 A 2027-10: {capacity: "135.28", distribution: "142.00", losses: "104.66"}
    P1 A 2027-11: {capacity: "135.28", distribution: "137.23", losses: "101.15"}
    P1 A 2027-12: {capacity: "135.28", distribution: "141.81", losses: "104.52", true_up: "15827.76"}
  notes:
    P1 A 2027-12: [seasonal_minimum]

- name: TERMMING, an additional feeder that was used pays in full
  arithmetic: |
    18/2017 § 29(15): 100 % in a month of use, so 63 A × 0.6 = 37.80; in June, idle, 15 % of it = 5.67.
    10 kWh × 0.0355 = 0.355, and × 0.005991 = 0.0599.
  contracts:
    - {point: P1, from: 2019-05-01, customer: A, operator: termming, rate: C2, breaker_a: 100}
    - {point: P2, from: 2019-05-01, customer: A, operator: termming, rate: C2, breaker_a: 63, backup_of: P1}
  load:
    - {from: 2019-05-01, to: 2019-07-01, import_kwh: 0}
    - {point: P2, from: 2019-05-01, to: 2019-07-01, import_kwh: 0}
    - {point: P2, at: "2019-05-20T10:00", import_kwh: 10}
  expect:
    P1 A 2019-05: {capacity: "60.00"}
    P1 A 2019-06: {capacity: "60.00"}
    P2 A 2019-05: {capacity: "37.80", distribution: "0.36", losses: "0.06"}
    P2 A 2019-06: {capacity: "5.67"}

- name: Mark2, an additional feeder pays 15 % even if it is the larger and both draw
  arithmetic: |
    154/2024 § 27(19), (20) set no condition. P1: 3 × 63 A × 0.2202 = 41.6178. P2: 3 × 100 A × 0.2202 × 15 % = 9.909.
    Each draws 2,880 kWh: × 0.025907 = 74.6122, and × 0.010290 = 29.6352.
  contracts:
    - {point: P1, from: 2026-06-01, customer: A, operator: mark2, rate: C2-X3, breaker_a: 63}
    - {point: P2, from: 2026-06-01, customer: A, operator: mark2, rate: C2-X3, breaker_a: 100, backup_of: P1}
  load:
    - {from: 2026-06-01, to: 2026-07-01, import_kwh: 1}
    - {point: P2, from: 2026-06-01, to: 2026-07-01, import_kwh: 1}
  expect:
    P1 A 2026-06: {capacity: "41.62", distribution: "74.61", losses: "29.64"}
    P2 A 2026-06: {capacity: "9.91", distribution: "74.61", losses: "29.64"}

- name: Mark2, an additional feeder in trial operation pays 15 % of the trial's RK
  arithmetic: |
    A.I.k.7 sends it to A.I.k.6: the higher of its peak, 0, and 50 % of 100 kW. 50 × 0.9574 × 15 % = 7.1805.
  contracts:
    - {point: P1, from: 2026-06-01, customer: A, operator: mark2, rate: C2-X3, breaker_a: 63}
    - {point: P2, from: 2026-06-01, customer: A, operator: mark2, rate: C2-X3, mrk_kw: 100, backup_of: P1, trial: true}
  load:
    - {from: 2026-06-01, to: 2026-07-01, import_kwh: 0}
    - {point: P2, from: 2026-06-01, to: 2026-07-01, import_kwh: 0}
  expect:
    P1 A 2026-06: {capacity: "41.62"}
    P2 A 2026-06: {capacity: "7.18"}

- name: HBP, an additional feeder on low voltage
  arithmetic: |
    1.3.1 names no voltage. P1: 3 × 100 A × 0.1036 = 31.08. P2: 3 × 63 A × 0.1036 × 15 % = 2.9371.
  contracts:
    - {point: P1, from: 2019-06-01, customer: A, operator: hbp, rate: C2, breaker_a: 100}
    - {point: P2, from: 2019-06-01, customer: A, operator: hbp, rate: C2, breaker_a: 63, backup_of: P1}
  load:
    - {from: 2019-06-01, to: 2019-07-01, import_kwh: 0}
    - {point: P2, from: 2019-06-01, to: 2019-07-01, import_kwh: 0}
  expect:
    P1 A 2019-06: {capacity: "31.08"}
    P2 A 2019-06: {capacity: "2.94"}

- name: HBP traction with no shared_mrk_kw, and one point over its own MRK
  arithmetic: |
    18/2017 § 26(31): the floor is 20 % of 100 + 2,000 kW, above the highest sum of 120 kW: 0.42 MW × 5,433.60 = 2,282.112.
    § 26(28): P1's own MRK is judged: (120 − 100) kW × 15 × 7.607 = 2,282.10. 30 kWh give 0.2877 and 0.0981.
  contracts:
    - {point: P1, from: 2019-06-01, customer: A, operator: hbp, rate: VN, mrk_kw: 100, rk_kw: 50}
    - {point: P2, from: 2019-06-01, customer: A, operator: hbp, rate: VN, mrk_kw: 2000, shares_rk_of: P1}
  load:
    - {from: 2019-06-01, to: 2019-07-01, import_kwh: 0}
    - {point: P2, from: 2019-06-01, to: 2019-07-01, import_kwh: 0}
    - {at: "2019-06-20T10:00", import_kwh: 30}
  expect:
    P1 A 2019-06: {capacity: "2282.11", mrk_overrun: "2282.10", distribution: "0.29", losses: "0.10"}
    P2 A 2019-06: {}
  notes:
    P1 A 2019-06: [ignored_rk]
    P2 A 2019-06: [shared_rk]

- name: TERMMING, an exempt producer pays its import RK alone
  arithmetic: |
    18/2017 § 26(23) forgives the export RK of 30 kW, so the lower import RK is left: 32 A × 0.6 = 19.20.
  contracts:
    - {point: P1, from: 2019-06-01, customer: A, operator: termming, rate: C2, breaker_a: 32, export_mrk_kw: 100,
       waivers: [{kind: exempt_producer, from: 2019-06-01, to: 2019-06-30}]}
  load:
    - {from: 2019-06-01, to: 2019-07-01, import_kwh: 0, export_kwh: 3}
  expect:
    P1 A 2019-06: {capacity: "19.20"}
  notes:
    P1 A 2019-06: [waiver]
