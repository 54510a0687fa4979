// The whole PDF. `content` comes from pdf/content.py.

#import "style.typ": *
#import "bill.typ": bill
#import "workings.typ": workings

#let doc = json(bytes(sys.inputs.content))
#let logo = if "logo" in sys.inputs { bytes(json(bytes(sys.inputs.logo))) }

#set document(title: doc.title + " " + doc.number, author: doc.seller.name)
#set text(font: "Source Sans Pro", size: 9.5pt, fill: ink, lang: doc.language, ligatures: false)
#set par(leading: 0.55em)
#set strong(delta: 200)
#set page(
  paper: "a4",
  margin: (x: 18mm, top: 17mm, bottom: 23mm),
  foreground: if doc.is_draft {
    rotate(-40deg, text(size: 120pt, weight: "bold", fill: warning.transparentize(88%), doc.words.draft))
  },
  footer-descent: 5mm,
  footer: context block(stroke: (top: hairline), inset: (top: 2mm), caption(grid(
    columns: (1fr, auto),
    column-gutter: 8mm,
    doc.footer.join("  ·  "),
    [#doc.number · #doc.words.page #counter(page).display("1/1", both: true)],
  ))),
)
#show heading.where(level: 1): set text(size: 19pt, fill: accent, weight: "semibold")
#show heading.where(level: 2): set text(size: 11pt, fill: accent, weight: "semibold")
#show heading.where(level: 2): set block(above: 6.5mm, below: 3mm)
// A long id has no place to break, and would run over its neighbour.
#show regex("\\S{20,}"): word => word.text.clusters().map(box).join()

#bill(doc, logo)
#if not doc.is_cancellation {
  pagebreak(weak: true)
  workings(doc)
}
