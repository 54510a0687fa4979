# The made-up industrial park of `gridbill demo` and `gridbill simulate`. No name or number here is real.

# The shipped decision whose prices it uses. The demo stretches its dates, so that it never expires.
operator: enstra

settings:
  issuer:
    name: Ukážkový priemyselný park, s. r. o.
    street: Továrenská 1
    city: Žilina
    postcode: "010 01"
    ico: "00000001"
    dic: "2020000004"
    ic_dph: SK2020000004
    iban: SK71 9999 0000 0000 0000 0000  # no bank has this code
    register_entry: Obchodný register, oddiel Sro, vložka 0/L
    quality_standards: https://www.example.com/standardy-kvality
    email: faktury@example.com
  taxes:
    vat:
      - {from: 2025-01-01, percent: 23}

# A quarter-hour in which the meter is sampled. A warning comes, and a controller stops a machine of `shed_kw`.
scene: {point: SAWMILL-1, day: 5, time: "13:30", kw: 630, shed_kw: 140, machine: chipper}

# Load: `idle_kw` outside the shifts and `working_kw` in them, each with noise. A surge is [day, "HH:MM", kW];
# on a weekend it moves to the Monday after.
points:
  - contract:
      {point: SAWMILL-1, customer: C-001, rate: X2, mrk_kw: 700, rk_kw: 550, name: "Ukážková píla, s. r. o.",
       street: Drevárska 12, city: Žilina, postcode: "010 01", ico: "00000019", dic: "2020000015",
       ic_dph: SK2020000015, alert_emails: [sawmill@example.com], invoice_emails: [sawmill@example.com],
       language: en}
    load:
      idle_kw: 35
      working_kw: 400
      shifts: [6, 18]
      weekends: false
      tg_phi: 0.27
      surges: [[3, "09:30", 508], [10, "10:15", 561], [19, "07:45", 604]]

  - contract:
      {point: COLDSTORE-2, customer: C-002, rate: X2, mrk_kw: 400, rk_kw: 320, name: "Ukážkové mraziarne, a. s.",
       street: Skladová 3, city: Žilina, postcode: "010 01", ico: "00000027", dic: "2020000026",
       ic_dph: SK2020000026, alert_emails: [coldstore@example.com], invoice_emails: [coldstore@example.com],
       language: sk}
    load: {idle_kw: 170, working_kw: 235, shifts: [8, 20], weekends: true, tg_phi: 0.62}

  - contract:
      {point: OFFICES-3, customer: C-003, rate: C2, breaker_a: 160, name: "Ukážkové kancelárie, s. r. o.",
       street: Továrenská 5, city: Žilina, postcode: "010 01", ico: "00000035", dic: "2020000037",
       ic_dph: SK2020000037, alert_emails: [offices@example.com], invoice_emails: [offices@example.com],
       language: sk}
    load: {idle_kw: 12, working_kw: 58, shifts: [7, 17], weekends: false, tg_phi: 0.18}
