# Prices are euros before VAT. Those of power are for one month. docs/decision-files.md describes the format.
format: 1
operator: stelmo
name: STELMO a.s. Košice
number: 0189/2025/E
from: 2025-01-01
to: 2027-12-31

# Where the text is silent. No real invoice has confirmed these, nor the lines marked "reading" below.
readings:
  line_rounding: half_up
  above_both_limits: cumulative
  capacity_in_bands: whole

rates:
  C2:
    title: Low voltage, basic
    level: NN
    part_month: &part_month {rule: every_day, clause: I.6.4}
    # Reading: II.1 does not tell one phase from three.
    capacity: {per_a: 0.6909, amperes: as_rated, clause: II.1}
    export_capacity: &export_capacity {rk_percent: 20, per_kw: 1.0497, clause: "I.7.8.6, I.7.8.8, II"}
    distribution: {eur: 0.0339, per: kWh, clause: II.2}
    losses: {eur: 0.008835, per: kWh, clause: II.3}
    rk_overrun: {times: 5, eur: 0.6909, per: A, clause: IV.3.2}
    mrk_overrun: {times: 15, eur: 0.6909, per: A, clause: IV.2.2.a}
    export_overrun: &export_overrun {times: 15, eur: 1.0497, clause: IV.2.2.b}
    power_factor:
      method: time_bands
      k1: 0.91701
      energy_eur_mwh: 113.1048
      min_band_percent: 20
      min_band_kwh: 100
      clause: "IV.4.7, IV.4.10"
      # UNVERIFIED EXAMPLE: IV.4.5 leaves the hours to the operator's website. Give the real ones in a file that `amends` this.
      bands:
        - {name: CP1, days: monday_to_friday, hours: ["07:00-11:00", "17:00-20:00"]}
        - {name: CP2, hours: ["06:00-22:00"]}
        - {name: CP3, hours: ["22:00-06:00"]}
    reactive_supply: {eur: 0.0485, per: kVArh, clause: IV.5}
    rk: {min_percent: 50, clause: I.7.6.2}
    changes:
      mid_month: {clause: I.7.7.1}
      lower_rk_at_term_end: {clause: I.7.6.2}
      trial_length: {months: 3, clause: I.7.7.2.b}
      trials: {times: 2, clause: I.7.7.2.b}
    # Reading: the decision allows trial operation but gives it no terms. The relief is that of the others.
    trial: {bills: agreed_rk, forgives: [power_factor, reactive_supply], clause: I.7.7.2.b}
    feeder: {percent: 15, in_trial: true, clause: "I.5, § 27(19) 154/2024 Z. z."}

  C9:
    title: Unmetered
    level: NN
    use: unmetered
    eligibility: {max_installed_w: 1000, clause: II.4.3}
    part_month: *part_month
    fixed: {eur: 0.9199, per_started_w: 10, clause: II.4}

  producer:
    title: Export only
    level: NN
    use: producer
    part_month: *part_month
    export_capacity: *export_capacity
    export_overrun: *export_overrun

percentages: {rounding: none, clause: "I.7.6.2, I.7.8.6"}
unknown_breaker: {amperes: 50, clause: "I.7.5.2, I.7.6.1"}
vulnerable: {forgives: [power_factor, reactive_supply], clause: IV.4.9}
small_point: {up_to_mrk_kw: 30, forgives: [power_factor, reactive_supply], clause: IV.4.8}

waivers:
  agreed_power_factor: {forgives: [power_factor], clause: III.2.a}
  exempt_producer: {forgives: [export_capacity], clause: I.7.8.7}

transformer_losses: {max_percent: {VN: 4, NN: 4}, clause: III.3}

power_factor_table:
  free_up_to: 0.346
  unit: coefficient
  clause: IV.4.10
  idle_producer: {percent: 5, hours: 720, clause: IV.4.9}
  from_tg: {
    0.347: 0.0121, 0.380: 0.0245, 0.411: 0.0372, 0.441: 0.0502, 0.471: 0.0634, 0.499: 0.0769,
    0.527: 0.0907, 0.554: 0.1049, 0.581: 0.1194, 0.607: 0.1341, 0.633: 0.1494, 0.660: 0.1649,
    0.686: 0.1808, 0.711: 0.1971, 0.737: 0.2139, 0.764: 0.2310, 0.790: 0.2485, 0.816: 0.2666,
    0.842: 0.2851, 0.869: 0.3041, 0.896: 0.3236, 0.923: 0.3436, 0.950: 0.3643, 0.978: 0.3855,
    1.008: 0.4072, 1.035: 0.4297, 1.064: 0.4528, 1.093: 0.4766, 1.124: 0.5010, 1.154: 0.5263,
    1.186: 0.5524, 1.217: 0.5793, 1.250: 0.6070, 1.282: 0.6356, 1.317: 0.6652, 1.351: 0.6958,
    1.387: 0.7275, 1.424: 0.7603, 1.461: 0.7942, 1.495: 0.8294, 1.533: 0.8658, 1.580: 0.9037,
    1.621: 0.9430, 1.664: 0.9839, 1.710: 1.0264, 1.756: 1.0833,
  }
