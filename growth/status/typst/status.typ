// A status report. pdf.py gives it as sections of tables and charts. Colour is never the only signal.
#import "form.typ": *

#show: form.with(
  title: data.title + ", " + data.edition,
  name: data.title,
  edition: data.edition,
  marking: data.marking,
)
#set text(size: 8pt)
#show heading.where(level: 2): it => block(
  inset: (x: 3.5pt, top: 10pt, bottom: 3pt),
  sticky: true,
  text(size: 8.6pt, fill: navy, it.body),
)

#let green = rgb("#17603a")
#let sign(good) = if good { "✓ " } else { "✗ " }

#let moods = (good: (green, "✓ "), caution: (rgb("#734d00"), "! "), bad: (red, "✗ "))
#let standing(cell) = {
  let (colour, mark) = moods.at(cell.mood)
  text(weight: "bold", fill: colour, mark + cell.text)
}

#let content-of(cell, column) = {
  if column.kind == "bar" {
    grid(
      columns: (24pt, 1fr),
      column-gutter: 4pt,
      align(right, cell.text),
      if cell.bar != none { rect(width: cell.bar * 100%, height: 6pt, fill: rgb("#5b7fa6")) },
    )
  } else if cell.mood != "" {
    h(4pt) + standing(cell)
  } else { words(cell.text) }
}

#let is-long(row) = row.any(cell => cell.text.len() > 500 or cell.text.matches("\n").len() > 8)

#let cell-inset = 3.5pt
#let label-indent = h(4pt)
#let label-of(value) = text(size: 6.6pt, fill: quiet, words(value))

// What a column must hold unbroken: a word of its label, a figure or a standing.
#let least-width(column, cells) = {
  let pieces = column.label.split().map(word => label-indent + label-of(word))
  for cell in cells.dedup() {
    if cell.mood != "" { pieces.push(content-of(cell, column)) } else if column.kind == "number" {
      pieces += cell.text.split().map(words)
    }
  }
  calc.max(0pt, ..pieces.map(piece => measure(piece).width)) + 2 * cell-inset
}

// A column keeps to its share unless that is too narrow. The others share what is left.
#let widths-of(it, room) = {
  let least = it.columns.enumerate().map(((place, column)) => least-width(
    column,
    it.rows.map(row => row.at(place)),
  ))
  let widths = it.columns.map(column => column.width * 1fr)
  let shares = widths.sum()
  let crowding(place) = least.at(place) / it.columns.at(place).width
  for place in range(widths.len()).sorted(key: crowding).rev() {
    if widths.at(place) / shares * room >= least.at(place) { break }
    shares -= widths.at(place)
    room -= least.at(place)
    widths.at(place) = least.at(place)
  }
  widths
}

#let rows-of(it, room) = {
  let head = it.columns.enumerate().map(((place, column)) => align(bottom, {
    if it.rows.first().at(place).mood != "" { label-indent }
    label-of(column.label)
  }))
  table(
    columns: widths-of(it, room),
    align: it.columns.map(column => if column.kind == "number" { right } else { left }),
    inset: (x: cell-inset, y: 3.2pt),
    stroke: (_, _) => (bottom: rule),
    ..if not it.headless { (table.header(..head),) },
    ..for row in it.rows {
      let breakable = is-long(row)
      row.zip(it.columns).map(pair => table.cell(breakable: breakable, content-of(..pair)))
    },
  )
}

#let aside(value) = block(inset: padding, text(size: 7pt, fill: quiet, words(value)))

#let draw = (
  // The more campaigns, the smaller each, so that they stay on the first page.
  gallery: it => {
    let across = if it.cards.len() <= 6 { 3 } else if it.cards.len() <= 16 { 4 } else { 6 }
    set text(size: if across < 6 { 7.4pt } else { 5.6pt })
    block(inset: (x: 3.5pt, top: 5pt), grid(
      columns: (1fr,) * across,
      gutter: 7pt,
      align: bottom,
      ..it.cards.map(card => block(breakable: false, stack(
        spacing: 3pt,
        text(weight: "bold", words(card.title)),
        standing(card.standing),
        text(size: 0.92em, fill: quiet, card.goal),
        image(bytes(card.svg), width: 100%, alt: card.caption),
        text(size: 0.92em, card.caption),
      ))),
    ))
    aside(it.note)
  },
  chart: it => block(breakable: false, {
    heading(level: 2, it.title)
    image(it.file, width: 100%, alt: it.title)
  }),
  // A short table is not split over two pages.
  table: it => layout(room => {
    let body = {
      if it.title != "" { heading(level: 2, it.title) } else { v(3pt) }
      if it.rows == () { aside(it.empty) } else {
        rows-of(it, room.width)
        if it.note != "" { aside(it.note) }
      }
    }
    block(breakable: it.rows.len() > 12 or measure(body, width: room.width).height > 90mm, body)
  }),
)

#block(below: 9pt, {
  text(size: 15pt, weight: "bold", fill: navy, words(data.title))
  parbreak()
  text(size: 8.4pt, fill: quiet, words(data.about))
})

#let mood = if data.ready { green } else { red }
#block(width: 100%, inset: 9pt, stroke: 1.6pt + mood, grid(
  columns: (auto, 1fr),
  column-gutter: 20pt,
  align: horizon,
  {
    text(size: 19pt, weight: "bold", fill: mood, sign(data.ready) + upper(data.verdict))
    block(above: 7pt, text(size: 7pt, fill: quiet, data.advice))
  },
  {
    let half = calc.ceil(data.reasons.len() / 2)
    let parts = if data.reasons.len() > 4 { data.reasons.chunks(half) } else { (data.reasons,) }
    set text(size: 8.2pt)
    grid(
      columns: (1fr,) * parts.len(),
      gutter: 8pt,
      align: top,
      ..parts.map(part => list(spacing: 4.5pt, ..part)),
    )
  },
))

#for section in data.sections {
  let fresh-page = section.name in ("campaign", "flow") and section.blocks.len() > 1
  if fresh-page { pagebreak(weak: true) } else { v(4pt) }
  heading(words(section.title))
  if section.lead != "" {
    block(inset: (x: 3.5pt, top: 6pt, bottom: 2pt), sticky: section.blocks != (), text(
      size: 8.2pt,
      words(section.lead),
    ))
  }
  for it in section.blocks { draw.at(it.kind)(it) }
}
