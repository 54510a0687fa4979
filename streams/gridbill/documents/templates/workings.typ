// The second page: what was metered, and the arithmetic of every line.

#import "style.typ": *

// Positions come from pdf/chart.py as shares of the plot.
#let load-chart(chart) = {
  let (width, height) = (162mm, 48mm)
  let at(x, y) = (x * width, (1 - y) * height)
  let across(y, stroke) = place(line(start: at(0, y), end: at(1, y), stroke: stroke))
  // Puts a label beside a position: `side` is the label's own edge that touches it.
  let pin(x, y, side, body) = {
    let (dx, dy) = at(x, y)
    place(dx: dx, dy: dy, box(width: 0pt, height: 0pt, place(side, box(width: 50mm, align(side.x, body)))))
  }
  let peak-mark = circle(radius: 0.9mm, fill: ink)
  let limit-stroke(limit) = if limit.is_rk {
    (paint: rgb("#c77700"), thickness: 1pt, dash: "dashed")
  } else { 1pt + warning }

  pad(left: 12mm, top: 1mm, bottom: 5mm, box(width: width, height: height, {
    for level in chart.levels {
      across(level.y, hairline)
      pin(-0.01, level.y, right + horizon, caption(level.label))
    }
    for area in chart.areas {
      let (first, ..rest) = area.map(point => at(..point))
      place(curve(fill: rgb("#4f86bd"), curve.move(first), ..rest.map(curve.line), curve.close(mode: "straight")))
    }
    across(0, 0.6pt + muted)
    for day in chart.days {
      let tick = if day.label == none { 0.7mm } else { 1.5mm }
      place(line(start: at(day.x, 0), angle: 90deg, length: tick, stroke: 0.4pt + muted))
      if day.label != none { pin(day.x, -0.045, center + top, caption(day.label)) }
    }
    for limit in chart.limits { across(limit.y, limit-stroke(limit)) }
    pin(chart.peak.x, chart.peak.y, center + horizon, peak-mark)
  }))
  let key(limit) = [#box(baseline: -0.8mm, line(length: 6mm, stroke: limit-stroke(limit))) #h(1mm) #limit.label]
  block(above: 2.5mm, ([#box(peak-mark) #h(1mm) #chart.peak.label], ..chart.limits.map(key)).join(h(7mm)))
  block(above: 2.5mm, caption(chart.caption))
}

#let explained(title, lines, colour) = if lines != () {
  heading(level: 2, title)
  for line in lines {
    block(breakable: false, above: 0mm, below: 0mm, stroke: (top: hairline), inset: (y: 1.7mm), grid(
      columns: (1fr, auto),
      column-gutter: 6mm,
      row-gutter: 1.8mm,
      [#strong(line.description) #h(2mm) #caption(line.clause)],
      text(fill: colour, strong(line.amount)),
      ..if line.working != "" { (text(size: 9pt, line.working),) },
    ))
  }
}

#let meter-states(rows, words) = {
  heading(level: 2, words.meter_states)
  let titles = (words.read_from, words.opening_state, words.read_to, words.closing_state, words.state_difference)
  table(
    columns: (1.1fr, 1fr, 1.4fr, 1fr, 1fr),
    align: (left, right, left, right, right),
    inset: (x, _) => (y: 1.7mm, right: 0mm, left: if x == 2 { 10mm } else { 0mm }),
    stroke: (bottom: hairline, rest: none),
    table.header(..titles.map(caption)),
    ..rows.flatten(),
  )
}

#let workings(doc) = {
  let words = doc.words
  heading(words.details)
  heading(level: 2, doc.usage_title)
  tiles(doc.usage)
  if doc.meter_states != () { meter-states(doc.meter_states, words) }
  if doc.chart != none {
    heading(level: 2, words.load_curve)
    block(breakable: false, load-chart(doc.chart))
  }
  let penalties = doc.lines.filter(line => line.is_penalty)
  explained(words.penalties, penalties, if doc.is_correction { ink } else { warning })
  let title = if penalties == () { words.charges } else { words.other_charges }
  explained(title, doc.lines.filter(line => not line.is_penalty), ink)
}
