# Model-computed from the decisions' texts, apart from gridbill's code. loader.py describes the shape.
# June has 2,880 quarter-hours, so 1 kWh in each is 2.88 MWh. A peak in kW is 4 × a quarter-hour's kWh.

- name: Both feeders draw at once on two days
  arithmetic: |
    P2 draws with P1 on the 10th and the 11th. On the 20th it draws while P1 does not, which is allowed.
    2.2.5: 0.4 MW × 6,764 × 2 × 12/365 = 177.9025. 2.2.8, the other days: 0.4 × 1,014.60 × 28/30 = 378.784.
    177.90 + 378.78 = 556.68. P2's 0.03 MWh × 9.53 = 0.2859, and × 7.0244 = 0.2107.
    P1: 230.32 MWh × 9.53 = 2,194.9496, and × 7.0244 = 1,617.8598.
  contracts:
    - {point: P1, from: 2026-06-01, customer: A, operator: enstra, rate: X2, mrk_kw: 700, rk_kw: 500}
    - {point: P2, from: 2026-06-01, customer: A, operator: enstra, rate: X2, mrk_kw: 700, rk_kw: 400, backup_of: P1}
  load:
    - {from: 2026-06-01, to: 2026-07-01, import_kwh: 80}
    - {at: "2026-06-20T10:00", import_kwh: 0}
    - {point: P2, from: 2026-06-01, to: 2026-07-01, import_kwh: 0}
    - {point: P2, from: "2026-06-10T23:45", to: "2026-06-11T00:15", import_kwh: 10}
    - {point: P2, at: "2026-06-20T10:00", import_kwh: 10}
  expect:
    P1 A 2026-06: {capacity: "3382.00", distribution: "2194.95", losses: "1617.86"}
    P2 A 2026-06: {capacity: "556.68", distribution: "0.29", losses: "0.21"}

- name: The standard feeder's contract starts on the 11th
  arithmetic: |
    2.2.7: until then P2 pays in full, 0.4 MW × 6,764 × 10/30 = 901.867; then 0.4 × 1,014.60 × 20/30 = 270.56.
    P1: 3,382 × 20/30 = 2,254.667. 153.6 MWh × 9.53 = 1,463.808, and × 7.0244 = 1,078.9478.
  contracts:
    - {point: P1, from: 2026-06-11, customer: A, operator: enstra, rate: X2, mrk_kw: 700, rk_kw: 500}
    - {point: P2, from: 2026-06-01, customer: A, operator: enstra, rate: X2, mrk_kw: 700, rk_kw: 400, backup_of: P1}
  load:
    - {from: 2026-06-11, to: 2026-07-01, import_kwh: 80}
    - {point: P2, from: 2026-06-01, to: 2026-07-01, import_kwh: 0}
  expect:
    P1 A 2026-06: {capacity: "2254.67", distribution: "1463.81", losses: "1078.95"}
    P2 A 2026-06: {capacity: "1172.43"}

- name: A feeder that serves the operator
  arithmetic: |
    2.2.6: P2 pays neither access nor distribution. Losses are a separate tariff (1.3.1): 28.8 MWh × 7.0244 = 202.3027.
  contracts:
    - {point: P1, from: 2026-06-01, customer: A, operator: enstra, rate: X2, mrk_kw: 700, rk_kw: 500}
    - {point: P2, from: 2026-06-01, customer: A, operator: enstra, rate: X2, mrk_kw: 700, rk_kw: 400, backup_of: P1,
       feeder_serves_operator: true}
  load:
    - {from: 2026-06-01, to: 2026-07-01, import_kwh: 80}
    - {point: P2, from: 2026-06-01, to: 2026-07-01, import_kwh: 10}
  expect:
    P1 A 2026-06: {capacity: "3382.00", distribution: "2195.71", losses: "1618.42"}
    P2 A 2026-06: {losses: "202.30"}

- name: Two traction points share one RK
  arithmetic: |
    1.2.27: the points peak alone at 640 and 680 kW, but their highest sum is 520 + 520 = 1,040 kW on the 12th.
    P1 pays for it, whatever RK its row gives: 1.04 MW × 5,433.60 = 5,650.944.
    P1: 230.53 MWh × 9.59 = 2,210.7827, and × 3.2712 = 754.1097. P2: 230.54 MWh give 2,210.8786 and 754.1424.
  contracts:
    - {point: P1, from: 2019-06-01, customer: A, operator: hbp, rate: VN, mrk_kw: 700, rk_kw: 800, shared_mrk_kw: 1400}
    - {point: P2, from: 2019-06-01, customer: A, operator: hbp, rate: VN, mrk_kw: 700, shares_rk_of: P1}
  load:
    - {point: P1, from: 2019-06-01, to: 2019-07-01, import_kwh: 80}
    - {point: P2, from: 2019-06-01, to: 2019-07-01, import_kwh: 80}
    - {point: P1, at: "2019-06-10T07:00", import_kwh: 160}
    - {point: P2, at: "2019-06-11T07:00", import_kwh: 170}
    - {point: P1, at: "2019-06-12T07:00", import_kwh: 130}
    - {point: P2, at: "2019-06-12T07:00", import_kwh: 130}
  expect:
    P1 A 2019-06: {capacity: "5650.94", distribution: "2210.78", losses: "754.11"}
    P2 A 2019-06: {distribution: "2210.88", losses: "754.14"}
  notes:
    P2 A 2019-06: [shared_rk]
