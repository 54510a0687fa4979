# Prices are euros before VAT. Those of power are for one month. docs/decision-files.md describes the format.
format: 1
operator: mark2
name: Mark2 Corporation Slovakia s. r. o.
number: 0331/2025/E
from: 2025-11-01
to: 2027-12-31

# Where the text is silent. No real invoice has confirmed these, nor the lines marked "reading" below.
readings:
  line_rounding: half_up
  above_both_limits: cumulative
  reactive_offtake: charged

rates:
  C2-X3:
    title: Low voltage, business
    level: NN
    # Reading of "pomerná časť".
    part_month: &part_month {rule: days_of_month, clause: A.I.h.4}
    capacity: {per_a: 0.2202, per_kw: 0.9574, clause: A.II.a}
    export_capacity: &export_capacity {rk_percent: 20, per_kw: 0.9574, clause: "A.I.o, A.II.a"}
    distribution: {eur: 0.025907, per: kWh, clause: A.II.a}
    losses: {eur: 0.010290, per: kWh, clause: A.II.a}
    rk_overrun: {eur: 33.1939, excess_decimals: 4, clause: "A.I.i, A.III"}
    mrk_overrun: {eur: 99.5818, excess_decimals: 4, clause: "A.I.i, A.III"}
    export_overrun: &export_overrun {eur: 99.5818, excess_decimals: 4, clause: "A.I.o.8, A.III"}
    power_factor: {method: share_of_charges, distribution_percent: 127.601, clause: A.V.c}
    reactive_supply: &reactive {eur: 0.0166, per: kVArh, clause: "A.I.n, A.III"}
    reactive_offtake: *reactive
    rk: {min_percent: 50, clause: A.I.f}
    changes:
      mid_month: {clause: "A.I.f.3, A.I.g.1"}
      lower_rk_after_change: {months: 12, clause: A.I.g.2}
      rate_after_change: {months: 12, clause: A.I.c}
      trial_length: {months: 3, clause: A.I.k.5}
    trial:
      floor_percent_of_mrk: 50
      ratchet: any_month
      rk_type: 1
      # Reading: A.IV.d names the power factor and reactive supply, but not reactive offtake.
      forgives: [rk_overrun, power_factor, reactive_supply, reactive_offtake]
      clause: A.I.k.6
    feeder: {percent: 15, in_trial: true, clause: § 27(19) 154/2024 Z. z.}

  C9:
    title: Unmetered
    level: NN
    use: unmetered
    eligibility: {max_installed_w: 1000, clause: A.II.b}
    part_month: *part_month
    fixed: {eur: 1.3277, clause: A.II.b}

  C11:
    title: Temporary
    level: NN
    use: temporary
    eligibility: {max_days: 30, connections_a_year: 4, clause: A.II.c}
    distribution: {eur: 0.046934, per: kWh, clause: A.II.c}
    losses: {eur: 0.010290, per: kWh, clause: A.II.c}

  producer:
    title: Export only
    level: NN
    use: producer
    part_month: *part_month
    export_capacity: *export_capacity
    export_overrun: *export_overrun
    reactive_supply: *reactive
    reactive_offtake: *reactive

  D1: &household
    title: Household, one band, lower consumption
    level: NN
    use: household
    eligibility: {annual_kwh_below: 1512, no_export: true, clause: "B.II.a, B.I.m"}
    part_month: {rule: days_of_month, clause: B.I.j}
    fixed: {eur: 1.3206, clause: B.II.a}
    distribution: {eur: 0.040024, per: kWh, clause: B.II.a}
    losses: {eur: 0.010290, per: kWh, clause: B.IV.a}
    # Reading: part B prices no export capacity, so a household pays only for export above its export MRK.
    export_overrun: {eur: 99.5818, excess_decimals: 4, clause: "B.I.m.4, B.III"}
    changes: {rate_after_change: {months: 12, clause: B.I.c}}

  D2:
    <<: *household
    title: Household, one band, higher consumption
    eligibility: {annual_kwh_from: 1512, no_export: true, clause: "B.II.b, B.I.m"}
    fixed: {eur: 4.5807, clause: B.II.b}
    distribution: {eur: 0.014157, per: kWh, clause: B.II.b}

  D3:
    <<: *household
    title: Household, two bands at one price
    eligibility: {nt_hours_a_day: 8, clause: B.II.c}
    fixed: null
    capacity: {basis: breaker, per_a: 0.1254, clause: B.II.c}
    distribution: {eur: 0.004140, per: kWh, clause: B.II.c}

  D4:
    <<: *household
    title: Household, storage heating
    eligibility: {nt_hours_a_day: 8, needs: storage appliances are connected, clause: B.II.d}
    fixed: null
    capacity: {basis: breaker, per_a: 0.1254, clause: B.II.d}
    distribution: {eur: 0.004140, per: kWh, clause: B.II.d}

  D5:
    <<: *household
    title: Household, direct heating
    eligibility: {nt_hours_a_day: 20, needs: the home is heated by electricity, clause: B.II.e}
    fixed: null
    capacity: {basis: breaker, per_a: 0.1254, clause: B.II.e}
    distribution: {eur: 0.004140, per: kWh, clause: B.II.e}

percentages: {rounding: none, clause: "A.I.f, A.I.k.6, A.I.o.3"}
# The metering set's highest load counts, so the contract must give it.
unknown_breaker: {clause: "A.II.a.3, B.I.f"}
vulnerable: {forgives: [power_factor, reactive_supply, reactive_offtake], clause: A.IV.g}

waivers:
  emergency:
    forgives: [rk_overrun, mrk_overrun, power_factor, reactive_supply]
    bills_peak: true
    clause: "A.I.i.8, A.IV.d"
  reconstruction: {forgives: [power_factor], clause: A.IV.e}
  compensation_repair: {forgives: [power_factor, reactive_supply], clause: A.IV.f}
  compensation_fault: {forgives: [reactive_supply, reactive_offtake], clause: A.I.n}
  agreed_power_factor: {forgives: [power_factor], clause: A.I.m}
  exempt_producer: {forgives: [capacity, export_capacity], clause: A.I.o.2}

transformer_losses:
  max_percent: {VN: 4, NN: 4}
  clause: A.I.l
  no_load:
    clause: A.V.b
    kva: [250, 400, 630, 1000, 1600, 2500, 4000, 6300, 10000, 16000, 25000, 40000, 63000]
    columns:
      - core: old
        kv: [3, 6, 10]
        kvarh: [9314, 16364, 23931, 35064, 51428, null, null, null, null, null, null, null, null]
      - core: old
        kv: [15, 22]
        kvarh: [10775, 16364, 23931, 35064, 51428, 73050, 108114, 161076, 241065, 257136, 365250, 525960, null]
      - core: old
        kv: [35]
        kvarh: [12054, 16656, 23471, 33603, 50259, null, null, null, null, null, null, null, null]
      - core: old
        kv: [110]
        kvarh: [null, null, null, null, null, null, null, null, 182625, 280512, 438300, 672060, 874409]
      - core: new
        kv: [6, 10, 22]
        kvarh: [3470, 4383, 5523, 6941, 8766, 23742, 32142, 46022, 65745, 99348, 146100, 189930, null]
      - core: new
        kv: [35]
        kvarh: [3836, 4968, 5984, 7671, 9701, 23742, 32142, 46022, 65745, 99348, 146100, 189930, null]
      - core: new
        kv: [110]
        kvarh: [null, null, null, null, null, null, null, null, 65745, 99348, 136970, 189930, 276129]

power_factor_table:
  free_up_to: 0.346
  clause: A.V.c
  idle_producer: {percent: 5, hours: 720, clause: A.IV.h}
  from_tg: {
    0.347: 3.01, 0.380: 6.10, 0.411: 9.26, 0.441: 12.50, 0.471: 15.79, 0.499: 19.15,
    0.527: 22.58, 0.554: 26.12, 0.581: 29.73, 0.607: 33.39, 0.633: 37.20, 0.660: 41.06,
    0.686: 45.02, 0.711: 49.08, 0.737: 53.26, 0.764: 57.52, 0.790: 61.88, 0.816: 66.38,
    0.842: 70.99, 0.869: 75.72, 0.896: 80.58, 0.923: 85.56, 0.950: 90.71, 0.978: 95.99,
    1.008: 101.39, 1.035: 107.00, 1.064: 112.75, 1.093: 118.67, 1.124: 124.75, 1.154: 131.05,
    1.186: 137.55, 1.217: 144.25, 1.250: 151.14, 1.282: 158.26, 1.317: 165.63, 1.351: 173.25,
    1.387: 181.15, 1.424: 189.31, 1.461: 197.76, 1.495: 206.52, 1.533: 215.58, 1.580: 225.02,
    1.621: 234.81, 1.664: 244.99, 1.710: 255.57, 1.756: 269.74,
  }
