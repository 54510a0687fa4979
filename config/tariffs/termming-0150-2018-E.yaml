# Prices are euros before VAT. Those of power are for one month. docs/decision-files.md describes the format.
format: 1
operator: termming
name: TERMMING, a.s.
number: 0150/2018/E
from: 2018-01-01
to: 2021-12-31

# Where the text is silent. No real invoice has confirmed these, nor the lines marked "reading" below.
readings:
  line_rounding: half_up
  trial_factor: floor_too
  true_up_peak: whole_period

rates:
  C2:
    title: Low voltage, basic
    level: NN
    part_month: &part_month {rule: days_of_year, yearly_rule: every_day, clause: "I.5, I.6"}
    capacity: {per_a: 0.6000, amperes: three_phase, clause: II.1}
    export_capacity: &export_capacity {rk_percent: 30, per_kw: 0.9116, clause: "I.8.16, II.9, § 26(23) 18/2017 Z. z."}
    distribution: {eur: 0.0355, per: kWh, clause: II.6}
    losses: &losses {eur: 0.005991, per: kWh, clause: II.7}
    # The decision prices no overrun and no power factor: they raise alerts and cost nothing.
    rk_overrun: {clause: I.8.3}
    mrk_overrun: &unpriced_mrk {clause: I.8.1}
    export_overrun: *unpriced_mrk
    power_factor: &unpriced_power_factor {method: unpriced, clause: I.8.11}
    rk: {min_percent: 20, clause: "I.8.2, I.8.3"}
    changes:
      mid_month: &mid_month {clause: I.8.7}
      lower_rk_after_lowering: {months: 12, clause: I.8.7.1.b}
      trial_length: {months: 3, clause: I.8.7.1.c}
      trials: {times: 1, clause: I.8.7.1.c}
    trial:
      peak_factor: 1.25
      floor_percent_of_mrk: 20
      floor_is_earlier_rk: true
      rk_type: 1
      forgives: [rk_overrun, power_factor]
      no_export: {clause: I.8.11}
      clause: II.4
    feeder:
      percent: 15
      in_trial: true
      clause: "I.7, § 29(15) 18/2017 Z. z."
      in_use_clause: "I.7, § 29(15) 18/2017 Z. z."

  C9:
    title: Unmetered
    level: NN
    use: unmetered
    eligibility: {max_installed_w: 1000, clause: II.2.3}
    part_month: *part_month
    fixed: {eur: 0.7988, per_started_w: 10, clause: II.2}

  C11:
    title: Seasonal (Adapt)
    level: NN
    eligibility:
      phases: 3
      interval_metering: true
      kept_to_year_end: true
      needs: the use is seasonal, or protects from floods
      clause: "I.8.7.1.a, I.8.10"
    part_month: *part_month
    fixed: {eur: 35.00, clause: II.2.4}
    capacity: {basis: peak, per_a: 1.6526, amperes: three_phase, clause: II.2.4}
    export_capacity: *export_capacity
    distribution: {eur: 0.0227, per: kWh, clause: II.6}
    losses: *losses
    mrk_overrun: *unpriced_mrk
    export_overrun: *unpriced_mrk
    power_factor: *unpriced_power_factor
    changes: {mid_month: *mid_month}
    seasonal:
      season: busiest_months
      min_rk_percent: 5
      max_months: 7
      energy_percent: 90
      floor_percent_of_mrk: 5
      repriced_as: C2
      clause: I.8.10

  C11-short:
    title: Temporary
    level: NN
    use: temporary
    eligibility: {max_days: 30, clause: II.3}
    distribution: {eur: 0.300, per: kWh, clause: II.3.1}
    losses: {eur: 0.005991, per: kWh, clause: II.3.2}

  producer:
    title: Export only
    level: NN
    use: producer
    part_month: *part_month
    export_capacity: *export_capacity
    export_overrun: *unpriced_mrk

percentages: {rounding: none, clause: "I.8.2, I.8.16"}
# The metering set's highest load counts, so the contract must give it.
unknown_breaker: {clause: I.8.5}
# The decision has no such clause. It only spares these customers an alert that costs nothing.
vulnerable: {forgives: [power_factor], clause: I.8.11}

waivers:
  flood_protection: {forgives: [true_up], clause: I.8.10.b}
  compensation_trial: {forgives: [power_factor], clause: I.8.11}
  exempt_producer: {forgives: [export_capacity], clause: "I.8.16, § 26(23) 18/2017 Z. z."}

# Reading: the decision leaves metering to the operator's conditions; the 4 % is that of the other decisions.
transformer_losses: {max_percent: {NN: 4}, clause: I.4}

# The decision names no limit: this is the other decisions' cos φ of 0.95.
power_factor_table: {free_up_to: 0.346, clause: I.8.11}
