// The page and the parts that every printed form is made of. pdf.py writes document.json.
#let given = json("document.json")
#let data = given.data

#let navy = rgb("#16283c")
#let quiet = rgb("#4a5560")
#let red = rgb("#a3211a")
#let rule = 0.4pt + rgb("#8894a0")
#let padding = (x: 3.5pt, y: 3.5pt)

// Typst's time grows with the square of the boxes in a paragraph, so one ends after this many.
#let most-boxes = 600

// Users' text. A long word stays whole if it fits on a line, and otherwise breaks inside.
#let words(value) = {
  // Typst would not break "! ! !" or "( ( (" at the spaces.
  let marks = "(?: +[^\\w\\s]+){4,}"
  let (from, count) = (0, 0)
  for found in value.matches(regex(marks + "|[^ \\n]{11,}")) {
    value.slice(from, found.start)
    let whole = found.text.len() <= 48 and not found.text.starts-with(" ")
    for pieces in found.text.clusters().chunks(8).map(array.join).chunks(most-boxes) {
      if count >= most-boxes {
        parbreak()
        count = 0
      }
      // An empty box is a place where a line may break, and adds nothing to the text.
      if whole { box(pieces.join(box())) } else { box() + pieces.join(box()) }
      count += if whole { 1 } else { pieces.len() }
    }
    from = found.end
  }
  value.slice(from)
}

#let small(body) = text(size: 6.2pt, fill: quiet, body)
#let code(value) = text(font: "DejaVu Sans Mono", size: 5.8pt, value)
#let warning(value) = text(fill: red, weight: "bold", words(value))

#let band(body, fill: none, sticky: false) = block(
  width: 100%,
  inset: padding,
  stroke: rule,
  fill: fill,
  sticky: sticky,
  body,
)

// `name`, `edition` and `marking` stand on every page.
#let form(title: "", name: "", edition: "", marking: "", body) = {
  set document(title: title)
  set text(font: "DejaVu Sans", size: 7.8pt, lang: "en", region: "gb")
  set text(fallback: false, ligatures: false, hyphenate: false, overhang: false)
  set par(leading: 0.5em, spacing: 0.5em)
  set block(spacing: 0pt)
  let (name, marking) = (name, marking).map(line => line.split().join(" ", default: ""))
  // Enough for the widest letters.
  let extra-lines = calc.ceil(marking.clusters().len() / 60) + int(name.clusters().len() / 50)
  set page(
    paper: "a4",
    margin: (x: 14mm, top: 16mm + 3.6mm * extra-lines, bottom: 16mm),
    header-ascent: 4.8mm,
    header: {
      if marking != "" { block(width: 100%, below: 5pt, align(center, strong(words(marking)))) }
      grid(columns: (1fr, auto), column-gutter: 1em, strong(words(name)), edition)
    },
    footer: small(context {
      [Printed from PRACA, #given.printed]
      if given.escaped [. \[U+…\] is the code of a character that cannot be printed.]
      h(1fr)
      [Page #counter(page).display() of #counter(page).final().first()]
    }),
  )
  show heading: set block(above: 0pt, below: 0pt)
  show heading.where(level: 1): it => block(above: 7pt, sticky: true, band(
    fill: navy,
    text(size: 8.2pt, fill: white, it.body),
  ))
  show heading.where(level: 2): it => band(
    fill: rgb("#e8ecf0"),
    sticky: true,
    text(size: 7.4pt, it.body),
  )
  body
}

// A tree from praca/common/markdown.py. An image names its `file`.
#let markdown(nodes) = for node in nodes {
  let (kind, children) = (node.kind, node.children)
  let spaced = block.with(above: 5pt, below: 5pt)
  let mono = text.with(font: ("DejaVu Sans Mono", "DejaVu Sans"), size: 7.2pt)
  if kind == "text" {
    words(node.text)
  } else if kind == "break" {
    linebreak()
  } else if kind == "code" {
    mono(words(node.text))
  } else if kind == "fence" {
    spaced(width: 100%, inset: 3pt, fill: rgb("#e8ecf0"), mono(words(node.text)))
  } else if kind == "image" {
    spaced(image(node.file, width: 100mm, height: 60mm, fit: "contain", alt: node.target))
    spaced(small(words(if node.text == "" { node.target } else { node.text })))
  } else if kind == "list" {
    let items = children.map(item => (item.text, [#markdown(item.children)]))
    spaced(grid(columns: (auto, 1fr), gutter: 4.5pt, ..items.flatten()))
  } else if kind == "table" {
    let sides = (left: left, center: center, right: right)
    let cells(row, style) = row.children.map(cell => table.cell(
      align: sides.at(cell.align),
      style[#markdown(cell.children)],
    ))
    spaced(table(
      columns: children.first().children.len(),
      inset: 3pt,
      stroke: rule,
      table.header(..cells(children.first(), strong)),
      ..children.slice(1).map(row => cells(row, text)).flatten(),
    ))
  } else {
    let inside = [#markdown(children)]
    (
      paragraph: () => spaced(inside),
      heading: () => spaced(sticky: true, strong(inside)),
      strong: () => strong(inside),
      em: () => emph(inside),
      link: () => inside + words(" (" + node.target + ")"),
    ).at(kind)()
  }
}

// Labelled boxes from (label, value) pairs, four to a line. A longer value takes more of it.
// A third part is the value as Markdown.
#let boxes(pairs) = {
  let lines = ((),)
  for (label, value, ..tree) in pairs {
    let length = value.clusters().len()
    let span = if length > 110 or "\n" in value or tree != () { 4 } else if length > 30 { 2 } else { 1 }
    if lines.last().map(cell => cell.span).sum(default: 0) + span > 4 { lines.push(()) }
    lines.last().push((label: label, value: value, span: span, tree: tree))
  }
  for line in lines.filter(line => line != ()) {
    let texts = line.map(cell => cell.label + cell.value)
    let short = texts.all(each => each.len() < 600 and each.matches("\n").len() < 8)
    block(breakable: not short or line.any(cell => cell.tree != ()), grid(
      columns: line.map(cell => cell.span * 1fr),
      inset: padding,
      stroke: rule,
      ..line.map(cell => {
        block(sticky: true, below: 3.5pt, small(words(cell.label)))
        let plain = if cell.value == "" { text(fill: quiet)[–] } else { words(cell.value) }
        block(if cell.tree == () { plain } else { markdown(cell.tree.first()) })
      }),
    ))
  }
}

// Whether it could outgrow a page at this width, and so must be allowed to continue on the next.
#let tall(body, width) = measure(body, width: width).height > 120mm

// A block that is not split over two pages unless it is tall.
#let together(body) = layout(size => block(breakable: tall(body, size.width), body))

// A table. Its columns should be at least 20 mm wide.
#let listing(columns, heads, rows) = context table(
  columns: columns,
  inset: padding,
  stroke: rule,
  table.header(..heads.map(small)),
  ..for row in rows {
    let breakable = row.any(cell => tall(cell, 20mm))
    row.map(cell => table.cell(breakable: breakable, cell))
  },
)
