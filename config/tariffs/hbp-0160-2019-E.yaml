# Prices are euros before VAT. Those of power are for one month. docs/decision-files.md describes the format.
format: 1
operator: hbp
name: Hornonitrianske bane Prievidza, a.s.
number: 0160/2019/E
from: 2019-01-01
to: 2021-12-31

# Where the text is silent. No real invoice has confirmed these, nor the lines marked "reading" below.
readings:
  line_rounding: half_up
  above_both_limits: cumulative
  import_and_export: higher_rk
  export_above_rk: free
  feeder_penalties: full_price
  simultaneous_days: instead
  switch_over: simultaneous
  true_up_peak: whole_period

rates:
  VN:
    title: High voltage
    level: VN
    part_month: {rule: days_of_month, clause: "2.7"}
    capacity: {per_mw: {months_12: 5433.60, months_3: 6520.30, months_1: 7607.00}, clause: "2.1"}
    # Reading: at this rate's 12-month price, where the decree names the regional operator's.
    export_capacity: &export_capacity {rk_percent: 30, clause: "1.2.24, § 29(13) 18/2017 Z. z."}
    reserved_transformer: {per_mva: 245.30, clause: "2.2, 2.3"}
    distribution: {eur: 9.59, per: MWh, clause: "2.4"}
    losses: {eur: 3.2712, per: MWh, clause: "2.4"}
    rk_overrun: {times: 5, of: agreed_price, clause: 1.2.21}
    without_rk: {of: monthly_price, clause: 1.2.21}
    mrk_overrun: {times: 15, of: monthly_price, clause: 1.2.21}
    export_overrun: {times: 15, of: monthly_price, clause: "1.2.21, 1.2.25"}
    power_factor: &power_factor
      method: peak_and_energy
      energy_eur_mwh: 50.3112
      transmission_eur_mwh: 8.8702
      clause: "4.3.8, 4.3.9"
    reactive_supply: &reactive_supply {eur: 39.5007, per: MVArh, clause: 4.3.10}
    rk: {min_percent: 20, clause: 1.2.5}
    changes:
      mid_month: &mid_month {clause: 1.2.9}
      lower_rk_at_term_end: {clause: "1.2.6, 1.2.8"}
      raise_rk_after_start: {months: 1, clause: 1.2.7}
      rk_type: {after_months: {12: 3, 3: 3, 1: 1}, to_12_months_a_year: 1, to_12_months_at_term_end: true, clause: 1.5.10}
      seasonal_rk: &seasonal_rk {times: 2, clause: 1.6.1}
      trial_or_seasonal: {clause: 1.6.8}
    trial:
      peak_factor: 1.1
      ratchet: any_month
      rk_type: 12
      whole_month: true
      forgives: [rk_overrun, power_factor, reactive_supply]
      clause: "1.7.4, 1.7.6"
    seasonal: &seasonal
      season: higher_rk
      min_rk_percent: 5
      max_months: 7
      energy_percent: 90
      floor_percent_of_mrk: 20
      low_rk_months: {at_most: 11, clause: 1.6.1}
      clause: "1.6.1, 1.6.6"
    heating: {mrk_overrun: {times: 15, of: monthly_price, clause: "2.8"}, clause: "2.8"}
    feeder: &feeder
      percent: 15
      step: {above_mw: 5, percent: 7.5}
      clause: "1.3.1, 1.3.2"
      full_price_clause: "1.3.4, 1.3.5"
      simultaneous_clause: 1.3.6
      serving_operator: {forgives: [capacity, distribution], clause: 1.3.7}
    shared_rk: {bills: highest_sum, floor_percent_of_mrk: 20, clause: "1.2.27, § 26(28)–(31) 18/2017 Z. z."}

  C1: &low_voltage
    title: Low voltage, one band, lower consumption
    level: NN
    part_month: &part_month {rule: days_of_year, clause: 3.1.11}
    capacity: &capacity {per_a: 0.0574, per_kw: 0.2627, whole_amperes: true, per_kw_only_below_mrk: true, clause: "3.2"}
    export_capacity: *export_capacity
    distribution: {eur: 69.57, per: MWh, clause: "3.2"}
    losses: &losses {eur: 6.5008, per: MWh, clause: "3.4"}
    rk_overrun: {times: 5, eur: 1.7149, clause: 1.2.22}
    mrk_overrun: {times: 15, eur: 1.7149, whole_kw_limit: true, clause: 1.2.22}
    export_overrun: {times: 15, eur: 1.7149, clause: "1.2.23, 1.2.25"}
    power_factor: {<<: *power_factor, peak_eur_mw: 1714.9}
    reactive_supply: *reactive_supply
    rk: {min_percent: 20, clause: 1.2.13}
    changes:
      mid_month: *mid_month
      lower_rk_after_change: {months: 12, clause: 1.2.15}
      change_rk_kw_after_change: {months: 12, clause: 1.2.16}
      seasonal_rk: *seasonal_rk
      rate_after_change: &rate_change {months: 12, clause: 3.1.6}
    seasonal: *seasonal
    feeder: {<<: *feeder, step: null}

  C2:
    <<: *low_voltage
    title: Low voltage, one band, medium consumption
    capacity: {<<: *capacity, per_a: 0.1036, per_kw: 0.4741}
    distribution: {eur: 61.53, per: MWh, clause: "3.2"}

  C3:
    <<: *low_voltage
    title: Low voltage, one band, higher consumption
    capacity: {<<: *capacity, per_a: 0.3471, per_kw: 1.5886}
    distribution: {eur: 43.23, per: MWh, clause: "3.2"}

  C4:
    <<: *low_voltage
    title: Low voltage, two bands
    eligibility: {nt_hours_a_day: 8, needs: heating appliances are blocked in VT, clause: "3.2"}
    capacity: {<<: *capacity, per_a: 0.1372, per_kw: 0.6279}
    distribution: {eur: 73.26, nt_eur: 5.06, per: MWh, clause: "3.2"}

  D1: &household
    title: Household, basic
    level: NN
    use: household
    part_month: *part_month
    fixed: {eur: 1.07, clause: "3.3"}
    distribution: {eur: 56.34, per: MWh, clause: "3.3"}
    losses: *losses
    changes: {rate_after_change: *rate_change}

  D2:
    <<: *household
    title: Household, higher consumption
    fixed: {eur: 6.00, clause: "3.3"}
    distribution: {eur: 14.15, per: MWh, clause: "3.3"}

percentages: {rounding: up, clause: 1.2.28}
whole_kw: {clause: "1.2.4, 1.2.5, 1.2.13"}
unknown_breaker: {amperes: 63, phases: 3, or_upstream: true, clause: 3.1.21}
vulnerable:
  forgives: [rk_overrun, mrk_overrun, export_overrun, power_factor, reactive_supply]
  clause: "3.1.29, 4.3.11"

waivers:
  traction_force_majeure: {forgives: [mrk_overrun], clause: 1.2.27}
  exempt_producer: {forgives: [export_capacity], clause: § 29(13) 18/2017 Z. z.}

transformer_losses:
  max_percent: {VVN: 2, VN: 4, NN: 4}
  clause: 1.5.6
  no_load:
    times: 24
    clause: "4.4"
    kva: [250, 400, 630, 1000, 1600, 2500, 4000, 6300, 10000, 16000, 25000, 40000, 63000]
    columns:
      - core: old
        kv: [3, 6, 10]
        kvarh: [388, 682, 997, 1461, 2143, null, null, null, null, null, null, null, null]
      - core: old
        kv: [15, 22]
        kvarh: [449, 682, 997, 1461, 2143, 3044, 4505, 6712, 10044, 10714, 15219, 21915, null]
      - core: old
        kv: [35]
        kvarh: [502, 694, 978, 1400, 2094, null, null, null, null, null, null, null, null]
      - core: old
        kv: [110]
        kvarh: [null, null, null, null, null, null, null, null, 7609, 11688, 18263, 28003, 36434]
      - core: new
        kv: [6, 10, 22]
        kvarh: [145, 183, 230, 289, 365, 989, 1339, 1918, 2739, 4140, 6088, 7914, null]
      - core: new
        kv: [35]
        kvarh: [160, 207, 249, 320, 404, 989, 1339, 1918, 2739, 4140, 6088, 7914, null]
      - core: new
        kv: [110]
        kvarh: [null, null, null, null, null, null, null, null, 2739, 4140, 5707, 7914, 11505]

power_factor_table:
  free_up_to: 0.346
  clause: "4.5"
  idle_producer: {percent: 5, hours: 720, clause: 4.3.11}
  from_tg: {
    0.347: 1.12, 0.380: 2.26, 0.411: 3.43, 0.441: 4.63, 0.471: 5.85, 0.499: 7.10,
    0.527: 8.37, 0.554: 9.68, 0.581: 11.02, 0.607: 12.38, 0.633: 13.79, 0.660: 15.22,
    0.686: 16.69, 0.711: 18.19, 0.737: 19.74, 0.764: 21.32, 0.790: 22.94, 0.816: 24.61,
    0.842: 26.32, 0.869: 28.07, 0.896: 29.87, 0.923: 31.72, 0.950: 33.63, 0.978: 35.58,
    1.008: 37.59, 1.035: 39.66, 1.064: 41.80, 1.093: 43.99, 1.124: 46.25, 1.154: 48.58,
    1.186: 50.99, 1.217: 53.47, 1.250: 56.03, 1.282: 58.67, 1.317: 61.40, 1.351: 64.23,
    1.387: 67.15, 1.424: 70.18, 1.461: 73.31, 1.495: 76.56, 1.533: 79.92, 1.580: 83.42,
    1.621: 87.05, 1.664: 90.82, 1.710: 94.74, 1.756: 100,
  }
