# Model-computed from the decisions' texts, apart from gridbill's code. loader.py describes the shape.
# June has 2,880 quarter-hours, so 1 kWh in each is 2.88 MWh. A peak in kW is 4 × a quarter-hour's kWh.

- name: A season with 91 % of the energy passes
  arithmetic: |
    October has 2,980 quarter-hours: 238.4 of the year's 261.824 MWh, above the 90 % of 1.6.1.
    Capacity 0.5 MW × 5,433.60 = 2,716.80 in season, and 0.035 × 5,433.60 = 190.176 outside it.
    Energy × 9.59 and × 3.2712: 238.4, 11.52 and 11.904 MWh.
  contracts:
    - {point: P1, from: 2019-10-01, customer: A, operator: hbp, rate: VN, mrk_kw: 700, rk_kw: 500, seasonal: true}
    - {point: P1, from: 2019-11-01, customer: A, operator: hbp, rate: VN, mrk_kw: 700, rk_kw: 35, seasonal: true}
  load:
    - {from: 2019-10-01, to: 2019-11-01, import_kwh: 80}
    - {from: 2019-11-01, to: 2020-01-01, import_kwh: 4}
  expect:
    P1 A 2019-10: {capacity: "2716.80", distribution: "2286.26", losses: "779.85"}
    P1 A 2019-11: {capacity: "190.18", distribution: "110.48", losses: "37.68"}
    P1 A 2019-12: {capacity: "190.18", distribution: "114.16", losses: "38.94"}

- name: A season with 84 % of the energy fails
  arithmetic: |
    238.4 of 285.248 MWh is under 90 %. 1.6.6: the two months outside the season are repriced at the 1-month price,
    on the higher of 20 % of MRK (140 kW) and the peak of the seasonal regime (320 kW).
    2 × 0.32 MW × 7,607 = 4,868.48, less the 2 × 190.18 billed = 4,488.12.
    Energy × 9.59 and × 3.2712: 238.4, 23.04 and 23.808 MWh.
  contracts:
    - {point: P1, from: 2019-10-01, customer: A, operator: hbp, rate: VN, mrk_kw: 700, rk_kw: 500, seasonal: true}
    - {point: P1, from: 2019-11-01, customer: A, operator: hbp, rate: VN, mrk_kw: 700, rk_kw: 35, seasonal: true}
  load:
    - {from: 2019-10-01, to: 2019-11-01, import_kwh: 80}
    - {from: 2019-11-01, to: 2020-01-01, import_kwh: 8}
  expect:
    P1 A 2019-10: {capacity: "2716.80", distribution: "2286.26", losses: "779.85"}
    P1 A 2019-11: {capacity: "190.18", distribution: "220.95", losses: "75.37"}
    P1 A 2019-12: {capacity: "190.18", distribution: "228.32", losses: "77.88", true_up: "4488.12"}

- name: A seasonal contract that ends in its season fails at ENSTRA
  arithmetic: |
    1.5.1: ending counts as failing. October is repriced on 50 % of MRK, which is above the peak of 320 kW:
    0.35 MW × 9,469.60 = 3,314.36, less the 0.035 × 6,764 = 236.74 billed = 3,077.62.
    Energy × 9.53 and × 7.0244: 23.84 and 230.4 MWh.
  contracts:
    - {point: P1, from: 2026-10-01, customer: A, operator: enstra, rate: X2, mrk_kw: 700, rk_kw: 35, seasonal: true}
    - {point: P1, from: 2026-11-01, to: 2026-11-30, customer: A, operator: enstra, rate: X2, mrk_kw: 700, rk_kw: 500, seasonal: true}
  load:
    - {from: 2026-10-01, to: 2026-11-01, import_kwh: 8}
    - {from: 2026-11-01, to: 2026-12-01, import_kwh: 80}
  expect:
    P1 A 2026-10: {capacity: "236.74", distribution: "227.20", losses: "167.46"}
    P1 A 2026-11: {capacity: "3382.00", distribution: "2195.71", losses: "1618.42", true_up: "3077.62"}

- name: A seasonal contract that ends after a passed season owes nothing
  arithmetic: |
    October drew 238.4 of 261.44 MWh, above the 80 % of 1.5.1. Energy × 9.53 and × 7.0244: 238.4 and 23.04 MWh.
  contracts:
    - {point: P1, from: 2026-10-01, customer: A, operator: enstra, rate: X2, mrk_kw: 700, rk_kw: 500, seasonal: true}
    - {point: P1, from: 2026-11-01, to: 2026-11-30, customer: A, operator: enstra, rate: X2, mrk_kw: 700, rk_kw: 35, seasonal: true}
  load:
    - {from: 2026-10-01, to: 2026-11-01, import_kwh: 80}
    - {from: 2026-11-01, to: 2026-12-01, import_kwh: 8}
  expect:
    P1 A 2026-10: {capacity: "3382.00", distribution: "2271.95", losses: "1674.62"}
    P1 A 2026-11: {capacity: "236.74", distribution: "219.57", losses: "161.84"}

- name: Adapt used evenly for eight months fails
  arithmetic: |
    II.2.4: May's peak of 100 kW is 151.9343 A; × 1.6526 = 251.0866. The others' 0.4 kW is 0.6077 A; × 1.6526 = 1.0043.
    I.8.10: the best seven months drew 2,089.3 of 2,377.3 kWh, under 90 %. All eight are repriced at C2's price on the
    highest peak: 151.9343 × 0.6 = 91.16 each; 729.28 − (251.09 + 7 × 1.00) = 471.19.
    Energy × 0.0227 and × 0.005991: 322.5 kWh in May, 298 in October, otherwise 288 or 297.6.
  contracts:
    - {point: P1, from: 2019-05-01, customer: A, operator: termming, rate: C11, breaker_a: 200}
  load:
    - {from: 2019-05-01, to: 2020-01-01, import_kwh: 0.1}
    - {at: "2019-05-10T10:00", import_kwh: 25}
  expect:
    P1 A 2019-05: {fixed: "35.00", capacity: "251.09", distribution: "7.32", losses: "1.93"}
    P1 A 2019-06: {fixed: "35.00", capacity: "1.00", distribution: "6.54", losses: "1.73"}
    P1 A 2019-07: {fixed: "35.00", capacity: "1.00", distribution: "6.76", losses: "1.78"}
    P1 A 2019-08: {fixed: "35.00", capacity: "1.00", distribution: "6.76", losses: "1.78"}
    P1 A 2019-09: {fixed: "35.00", capacity: "1.00", distribution: "6.54", losses: "1.73"}
    P1 A 2019-10: {fixed: "35.00", capacity: "1.00", distribution: "6.76", losses: "1.79"}
    P1 A 2019-11: {fixed: "35.00", capacity: "1.00", distribution: "6.54", losses: "1.73"}
    P1 A 2019-12: {fixed: "35.00", capacity: "1.00", distribution: "6.76", losses: "1.78", true_up: "471.19"}

- name: A charging station that is little used
  arithmetic: |
    2.1.18: 238,080 kWh ÷ (500 kW × 365 × 24 h) = 0.054, not above 0.3. The year is repriced at X2 (2.1.20), whose
    prices are those of X2-N, so nothing is due; December's bill says so.
    Capacity 0.5 MW × 6,764 = 3,382. December: 238.08 MWh × 9.53 = 2,268.9024, and × 7.0244 = 1,672.3692.
  contracts:
    - {point: P1, from: 2027-01-01, customer: A, operator: enstra, rate: X2-N, mrk_kw: 700, rk_kw: 500}
  load:
    - {from: 2027-01-01, to: 2027-12-01, import_kwh: 0}
    - {from: 2027-12-01, to: 2028-01-01, import_kwh: 80}
  expect:
    P1 A 2027-01: {capacity: "3382.00"}
    P1 A 2027-02: {capacity: "3382.00"}
    P1 A 2027-03: {capacity: "3382.00"}
    P1 A 2027-04: {capacity: "3382.00"}
    P1 A 2027-05: {capacity: "3382.00"}
    P1 A 2027-06: {capacity: "3382.00"}
    P1 A 2027-07: {capacity: "3382.00"}
    P1 A 2027-08: {capacity: "3382.00"}
    P1 A 2027-09: {capacity: "3382.00"}
    P1 A 2027-10: {capacity: "3382.00"}
    P1 A 2027-11: {capacity: "3382.00"}
    P1 A 2027-12: {capacity: "3382.00", distribution: "2268.90", losses: "1672.37"}
  notes:
    P1 A 2027-12: [true_up_nil]

- name: Type C, a year of two registers
  arithmetic: |
    3.2: 75 A × 0.1372 × 12 months = 123.48. VT 8 MWh × 73.26 = 586.08; NT 4 MWh × 5.06 = 20.24.
    Losses 12 MWh × 6.5008 = 78.0096. Reactive energy is not judged.
  contracts:
    - {point: P1, from: 2019-01-01, customer: A, operator: hbp, rate: C4, breaker_a: 25, metering: C}
  load:
    - {from: 2019-01-01, to: 2020-01-01, register: true, import_kwh: 12000, import_nt_kwh: 4000, inductive_kvarh: 9000}
  expect:
    P1 A 2019-01: {capacity: "123.48", distribution: "606.32", losses: "78.01"}

- name: Type C at TERMMING counts a leap year's days
  arithmetic: |
    I.6: a yearly reading is always billed by days: 25 A × 0.6 × 366 × 12/365 = 180.4932.
    3,000 kWh × 0.0355 = 106.50, and × 0.005991 = 17.973.
  contracts:
    - {point: P1, from: 2020-01-01, customer: A, operator: termming, rate: C2, breaker_a: 25, metering: C}
  load:
    - {from: 2020-01-01, to: 2021-01-01, register: true, import_kwh: 3000}
  expect:
    P1 A 2020-01: {capacity: "180.49", distribution: "106.50", losses: "17.97"}

- name: Type C with a change of customer
  arithmetic: |
    1.1.10, 1.1.15: the billing period is the year, so a part of it goes by days. 3 × 25 A × 0.30 = 22.50 a month.
    A: 22.50 × 138 × 12/365 = 102.0822; 2 MWh × 56.49 = 112.98, and × 8.4421 = 16.8842.
    B: 22.50 × 76 × 12/365 = 56.2192; 1 MWh gives 56.49 and 8.4421.
  contracts:
    - {point: P1, from: 2026-05-01, customer: A, operator: enstra, rate: C2, breaker_a: 25, metering: C}
    - {point: P1, from: 2026-09-16, to: 2026-11-30, customer: B, operator: enstra, rate: C2, breaker_a: 25, metering: C}
  load:
    - {from: 2026-05-01, to: 2026-09-16, register: true, import_kwh: 2000}
    - {from: 2026-09-16, to: 2026-12-01, register: true, import_kwh: 1000}
  expect:
    P1 A 2026-05: {capacity: "102.08", distribution: "112.98", losses: "16.88"}
    P1 B 2026-09: {capacity: "56.22", distribution: "56.49", losses: "8.44"}

- name: Type C becomes type A on the 11th of February
  arithmetic: |
    The year's end closes the first bill: 2 months × 4.5807 = 9.1614; 500 kWh × 0.014157 = 7.0785, and × 0.010290 = 5.145.
    The new meter closes the second, which runs to February's end: 9.1614 again; 400 + 172.8 kWh give 8.1091 and 5.8941.
  contracts:
    - {point: P1, from: 2025-11-01, customer: A, operator: mark2, rate: D2, metering: C}
    - {point: P1, from: 2026-02-11, customer: A, operator: mark2, rate: D2}
  load:
    - {from: 2025-11-01, to: 2026-01-01, register: true, import_kwh: 500}
    - {from: 2026-01-01, to: 2026-02-11, register: true, import_kwh: 400}
    - {from: 2026-02-11, to: 2026-03-01, import_kwh: 0.1}
  expect:
    P1 A 2025-11: {fixed: "9.16", distribution: "7.08", losses: "5.15"}
    P1 A 2026-01: {fixed: "9.16", distribution: "8.11", losses: "5.89"}
