// The first page: who, what, how much, and how to pay.

#import "style.typ": *

#let party(role, who) = {
  block(width: 100%, stroke: (bottom: hairline), inset: (bottom: 1.6mm), below: 2.8mm, caption(upper(role)))
  block(below: 2.4mm, text(size: 11.5pt, strong(who.name)))
  block(below: 3.4mm, who.address.join(linebreak()))
  pairs(who.numbers)
}

#let charges(doc) = {
  let words = doc.words
  let vat(cell) = if doc.has_vat { (cell,) } else { () }
  let titles = (words.item, words.quantity, words.unit, words.unit_price, ..vat(words.vat), words.amount)
  let cells(line) = (line.description, line.quantity, line.unit, line.unit_price, ..vat(line.vat), line.amount)
  show table.cell.where(y: 0): set text(size: 8.5pt, fill: accent, weight: "semibold")
  table(
    columns: (1fr,) + (auto,) * (titles.len() - 1),
    align: (left, right, left, right, right, right),
    inset: (x, _) => (y: 1.9mm, right: 0mm, left: (0mm, 5mm, 2mm).at(x, default: 5mm)),
    stroke: (_, y) => (bottom: if y == 0 { 0.8pt + accent } else { hairline }),
    table.header(..titles),
    ..doc.lines.map(cells).flatten().map(table.cell.with(breakable: false)),
  )
  if doc.lines == () { words.no_charges }
}

#let totals(doc) = grid(
  columns: (1fr, auto),
  if doc.has_vat {
    grid(
      columns: 3,
      align: (left, right, right),
      column-gutter: 7mm,
      row-gutter: 2.4mm,
      ..(doc.words.vat_rate, doc.words.vat_base, doc.words.vat).map(caption),
      ..doc.vat_shares.flatten(),
    )
  },
  grid(
    columns: 2,
    align: (left, right),
    column-gutter: 10mm,
    row-gutter: 2.4mm,
    ..doc.totals.slice(0, -1).flatten(),
    ..doc.totals.last().map(strong),
  ),
)

#let payment-code(svg) = {
  let frame = rgb("#5f97cf")
  block(stroke: 1.2pt + frame, radius: 1pt, below: 1.8mm, image(bytes(svg), format: "svg", width: 33mm, alt: "PAY by square"))
  text(size: 9pt)[#text(fill: frame, weight: "bold")[PAY] #text(fill: muted)[by square]]
}

#let payment(doc) = block(width: 100%, fill: tint, radius: 2pt, inset: 4mm, {
  let due = doc.payment
  let amount = stack(spacing: 3mm, text(fill: muted, due.label), text(size: 20pt, fill: accent, strong(due.amount)))
  if due.order == none {
    grid(columns: (1fr, auto), align: horizon, amount, doc.words.nothing_to_pay)
  } else {
    grid(
      columns: (1fr, auto),
      align: (horizon, center),
      stack(spacing: 5mm, amount, pairs(due.order, value: strong)),
      payment-code(due.code_svg),
    )
  }
})

#let why(doc) = {
  if doc.reason != "" { block(below: 2.4mm)[#strong(doc.words.reason + ":") #doc.reason] }
  if doc.is_cancellation { block(doc.words.taken_back) } else if doc.is_correction { block(doc.words.differences) }
}

#let bill(doc, logo) = {
  if logo != none { block(below: 5mm, layout(_ => {
    // As high as it may be, unless that makes it too wide.
    let high = image(logo, height: 18mm, alt: doc.seller.name)
    if measure(high).width <= 54mm { high } else { image(logo, width: 54mm, alt: doc.seller.name) }
  })) }
  grid(
    columns: (1fr, auto),
    column-gutter: 6mm,
    align: (left, right),
    heading(doc.title),
    text(size: 19pt, fill: if doc.is_draft { warning } else { ink }, doc.number),
  )
  block(above: 3.2mm, grid(
    columns: (auto, 1fr),
    column-gutter: 6mm,
    align: (left, right),
    text(fill: muted, doc.words.subject),
    if doc.reference != none { strong(doc.reference) },
  ))
  if doc.is_draft { block(text(fill: warning, strong(doc.words.draft_notice))) }
  v(5mm)
  grid(
    columns: (1fr, 1fr),
    column-gutter: 10mm,
    party(doc.words.seller, doc.seller),
    party(doc.words.buyer, doc.buyer),
  )
  v(2mm)
  tiles(doc.facts, columns: (1.45fr, 1fr, 1fr, 1fr))
  why(doc)
  charges(doc)
  block(breakable: false, {
    totals(doc)
    v(1.5mm)
    payment(doc)
  })
  for note in doc.notes { block(above: 3mm, note) }
}
