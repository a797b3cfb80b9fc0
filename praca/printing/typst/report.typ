// A problem report. report.py gives it as sections, each a list of the blocks below.
#import "form.typ": *

#show: form.with(
  title: data.number + " " + data.title,
  name: data.number,
  edition: data.edition,
  marking: data.marking,
)

#let signed(row) = {
  let mark = if row.superseded == "" { body => body } else { strike }
  (
    mark(words(row.role)),
    mark(words(row.signer)),
    mark(row.at),
    code(row.hash) + if row.superseded != "" { linebreak() + warning(row.superseded) },
  )
}

#let file(row) = (
  {
    words(row.name)
    if row.caption != "" { linebreak() + small(words(row.caption)) }
    for mark in row.marks { linebreak() + warning(mark) }
  },
  small(words(row.added)),
  code(row.sha256) + linebreak() + small(row.about),
)

#let photo(row) = grid.cell(breakable: (row.caption + row.name).len() > 1200, {
  align(center, image(row.image, width: 100%, height: 52mm, fit: "contain", alt: row.name))
  block(above: 4pt, if row.caption != "" { words(row.caption) + " " } + small(words(row.name)))
})

#let draw = (
  fields: it => boxes(it.pairs),
  heading: it => heading(level: 2, {
    words(it.text)
    if it.mark != "" { "   " + warning(it.mark) }
  }),
  note: it => band(text(fill: quiet, words(it.text))),
  table: it => listing(
    it.widths.map(width => width * 1fr),
    it.heads,
    it.rows.map(row => row.map(words)),
  ),
  signatures: it => together({
    band(fill: rgb("#e8ecf0"), sticky: true, [#strong(it.purpose)#h(1em)#words(it.meaning)])
    listing(
      (1fr, 1.3fr, 102pt, 232pt),
      ("Role", "Signed by", "When", "SHA-256 of the content signed"),
      it.given.map(signed) + it.open.map(role => (role, warning("Not signed yet"), "", "")),
    )
  }),
  files: it => listing(
    (2fr, 1fr, 232pt),
    ("File", "Attached by", "SHA-256"),
    it.rows.map(file),
  ),
  drawing: it => band(image(bytes(it.svg), format: "svg", width: 100%, alt: it.alt)),
  photos: it => grid(columns: (1fr, 1fr), inset: 4pt, stroke: rule, ..it.rows.map(photo)),
)

#block(below: 6pt, {
  text(size: 13pt, weight: "bold", fill: navy)[#data.at("noun", default: "Problem report") #data.number]
  h(1em)
  text(fill: quiet, words(data.project))
  parbreak()
  text(size: 10pt, words(data.title))
})
#for mark in data.marks {
  block(width: 100%, inset: 4pt, below: 3pt, stroke: 1pt + red, warning(mark))
}
#boxes(data.summary)

#for section in data.sections {
  heading(words(section.title))
  for it in section.blocks { draw.at(it.kind)(it) }
}
