# AN EXAMPLE, NOT ADVICE. The price decisions give no VAT or levy rates: they are yours to set and keep up to date.
# Check each figure with your accountant, then paste this block into your settings file.
# Without it, invoices are net only and say so.
taxes:
  # Each entry holds until the next. A bill takes the rate of its period's last day.
  # These are the standard rates. Electricity supply has 19 % from 2025; which of the two applies to
  # distribution billed alone is unconfirmed. A levy takes the rate of what it is billed with.
  vat:
    - {from: 2011-01-01, percent: 20}
    - {from: 2025-01-01, percent: 23}

  # Euros for each MWh drawn. An entry holds until its `to`, or the next one with its code. After a `to` with no
  # next entry, months are held; if the levy is no longer due, say so with an entry of 0.
  levies:
    - code: levy_njf
      name: National Nuclear Fund levy
      name_sk: Odvod do Národného jadrového fondu
      from: 2019-02-01
      eur_per_mwh: 3.27
      clause: § 2(1) 21/2019 Z. z.

    # TPS and TSS: only if you also supply the electricity. They are on the supplier's invoice, so a customer with
    # another supplier would pay them twice: give that contract `levies: {levy_tps: 0, levy_tss: 0}`.
    # Second-hand figures for 2026, not checked against the official ones.
    # - code: levy_tps
    #   name: System operation tariff (TPS)
    #   name_sk: Tarifa za prevádzkovanie systému (TPS)
    #   from: 2026-01-01
    #   to: 2026-12-31
    #   eur_per_mwh: 14.071
    # - code: levy_tss
    #   name: System services tariff (TSS)
    #   name_sk: Tarifa za systémové služby (TSS)
    #   from: 2026-01-01
    #   to: 2026-12-31
    #   eur_per_mwh: 10.980
