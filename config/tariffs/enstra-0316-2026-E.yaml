# Prices are euros before VAT. Those of power are for one month. docs/decision-files.md describes the format.
format: 1
operator: enstra
name: ENSTRA a. s.
number: 0316/2026/E
from: 2026-05-01
to: 2027-12-31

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
  X1: &very_high_voltage
    title: Very high voltage
    level: VVN
    part_month: {rule: days_of_month, clause: 2.1.7}
    capacity: {per_mw: {months_12: 3914.40, months_3: 4697.30, months_1: 5480.20}, clause: 2.1.1}
    # Reading: at this rate's 12-month price, where the decree names the regional operator's.
    export_capacity: {rk_percent: 20, clause: 1.2.26}
    distribution: {eur: 6.17, per: MWh, clause: 2.1.1}
    losses: {eur: 2.3418, per: MWh, clause: 2.1.1}
    # Reading: 1.2.22 spares RK = MRK on low voltage only.
    rk_overrun: {times: 5, of: agreed_price, also_when_rk_is_mrk: true, clause: 1.2.20}
    without_rk: {of: monthly_price, clause: 1.2.20}
    mrk_overrun: {times: 15, of: agreed_price, clause: 1.2.20}
    export_overrun: {times: 15, of: agreed_price, clause: "1.2.20, 1.2.25"}
    power_factor: &power_factor
      method: peak_and_energy
      whole_kw_peak: true
      energy_eur_mwh: 113.9067
      transmission_eur_mwh: 7.2918
      clause: 4.3.2
    reactive_supply: &reactive_supply {eur: 47.8460, per: MVArh, clause: 4.2.5}
    rk: {min_percent: 50, clause: 1.2.6}
    changes:
      mid_month: &mid_month {clause: "1.2.4, 1.2.13"}
      lower_rk_at_term_end: {clause: 1.2.6}
      raise_rk_after_start: {months: 1, clause: 1.2.9}
      rk_type: {after_months: {12: 3, 3: 3, 1: 1}, to_12_months_a_year: 1, clause: 1.2.10}
      seasonal_rk: &seasonal_rk {times: 2, clause: 1.5.1}
      trial_length: {months: 3, above_mrk_kw: 500, months_above: 6, clause: 1.6.5}
      trial_or_seasonal: {clause: 1.5.7}
    trial:
      peak_factor: 1.1
      floor_percent_of_mrk: 50
      ratchet: trial_months
      rk_type: 12
      whole_month: true
      forgives: [rk_overrun, power_factor, reactive_supply]
      clause: "1.6.6, 1.6.7"
    feeder: &feeder
      per_mw: {months_12: 587.10, months_3: 704.50, months_1: 822.00}
      clause: 2.2.8
      full_price_clause: "2.2.3, 2.2.4"
      simultaneous_clause: 2.2.5
      serving_operator: {forgives: [capacity, distribution], clause: 2.2.6}
    regional_operator: {distribution: {eur: 7.2918, per: MWh, clause: 2.1.10}, clause: 2.1.10}
    foreign_operator: {clause: 2.1.11}

  X2: &high_voltage
    <<: *very_high_voltage
    title: High voltage
    level: VN
    capacity: {per_mw: {months_12: 6764.00, months_3: 8116.80, months_1: 9469.60}, clause: 2.1.1}
    reserved_transformer: {per_mva: 305.40, clause: "2.1.5, 2.1.6"}
    distribution: {eur: 9.53, per: MWh, clause: 2.1.1}
    losses: {eur: 7.0244, per: MWh, clause: 2.1.1}
    seasonal: &seasonal
      season: higher_rk
      min_rk_percent: 5
      max_months: 7
      energy_percent: 80
      floor_percent_of_mrk: 50
      fails_if_contract_ends: in_season
      low_rk_months: {at_most: 11, clause: 1.5.2}
      clause: 1.5.1
    heating: {mrk_overrun: {times: 15, of: monthly_price, clause: 2.1.12}, clause: 2.1.12}
    feeder:
      <<: *feeder
      per_mw: {months_12: 1014.60, months_3: 1217.50, months_1: 1420.40}

  X2-N:
    <<: *high_voltage
    title: High voltage, charging stations
    eligibility: {needs: nothing but a charging station is connected, clause: 2.1.4}
    capacity: {per_mw: {months_12: 6764.00, months_3: 8116.80, months_1: 9469.60}, clause: 2.1.1}
    distribution: {eur: 9.53, per: MWh, clause: 2.1.1}
    losses: {eur: 7.0244, per: MWh, clause: 2.1.1}
    # Reading: 2.1.20 does not say what a failed year is repriced at. X2 at the agreed type costs the same, so
    # nothing is due. Add `rk_type: 1` to reprice at the 1-month price.
    utilisation: {above: 0.3, repriced_as: X2, first_energy: last_year, clause: 2.1.17-2.1.20}
    heating: null
    # 2.2.8 has no row for X2-N.
    feeder: {<<: *feeder, per_mw: null, percent: 15, clause: "2.2.1, § 27(19) 154/2024 Z. z."}

  C2: &low_voltage
    title: Low voltage, one band
    level: NN
    part_month: {rule: days_of_year, yearly_rule: every_day, clause: 1.1.10}
    capacity: {per_a: 0.30, per_kw: 1.3730, whole_amperes: true, per_kw_only_below_mrk: true, clause: "3.2"}
    export_capacity: {rk_percent: 20, clause: 1.2.26}
    distribution: {eur: 56.49, per: MWh, clause: "3.2"}
    losses: {eur: 8.4421, per: MWh, clause: "3.2"}
    rk_overrun: {times: 5, eur: 2.1556, clause: 1.2.21}
    # Reading: 1.2.21 prints five times for MRK too, where other decisions have fifteen.
    mrk_overrun: {times: 5, eur: 2.1556, whole_kw_limit: true, clause: 1.2.21}
    export_overrun: {times: 5, eur: 2.1556, whole_kw_limit: true, clause: "1.2.21, 1.2.25"}
    power_factor: {<<: *power_factor, peak_eur_mw: 2155.6}
    reactive_supply: *reactive_supply
    rk: {min_percent: 50, clause: 1.2.15}
    changes:
      mid_month: *mid_month
      lower_rk_after_change: {months: 12, clause: 1.2.17}
      change_rk_kw_after_change: {months: 12, clause: 1.2.19}
      seasonal_rk: *seasonal_rk
      rate_after_change: {months: 12, clause: 3.1.2}
    seasonal: *seasonal
    # Reading: 2.2 and its conditions are for the higher voltages, so the decree alone holds here.
    feeder: {percent: 15, clause: § 27(19) 154/2024 Z. z.}

  C4:
    <<: *low_voltage
    title: Low voltage, two bands at one price
    eligibility: {nt_hours_a_day: 8, clause: "3.2"}

percentages: {rounding: up, clause: 1.2.27}
whole_kw: {clause: "1.2.2, 1.2.15"}
unknown_breaker: {amperes: 63, phases: 3, or_upstream: true, clause: 3.1.10}
vulnerable: {forgives: [power_factor, reactive_supply], clause: 4.2.4}

waivers:
  ancillary_services: {forgives: [rk_overrun, mrk_overrun, export_overrun], clause: "1.2.20, 1.2.21, 1.2.25"}
  agreed_power_factor: {forgives: [power_factor], clause: 4.1.1}
  exempt_producer: {forgives: [export_capacity], clause: § 27(12) 154/2024 Z. z.}

transformer_losses:
  max_percent: {VVN: 2, VN: 4, NN: 4}
  clause: 2.1.9
  no_load:
    times: 24
    clause: 4.2.8
    kva: [250, 400, 630, 1000, 1600, 2500, 4000, 6300, 10000, 16000, 25000]
    columns:
      - {kv: [6, 10, 22], kvarh: [145, 183, 230, 289, 365, 989, 1339, 1918, 2739, 4140, 6088]}
      - {kv: [110], kvarh: [null, null, null, null, null, null, null, null, 2739, 4140, 5707]}

power_factor_table:
  free_up_to: 0.346
  clause: 4.3.1
  idle_producer: {percent: 5, hours: 720, clause: 4.2.4}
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
