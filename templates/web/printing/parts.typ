// The pieces that every printed form is drawn from. Pass whatever people typed through `typed`.
#let thin = 0.5pt
#let thick = 1.25pt
#let shade = luma(225)

// `typed` shows text so that it wraps, even inside a word that is wider than the space it has.
#let long-word = regex("\S{9,}")
#let typed(words) = if not words.contains(long-word) { words } else {
  layout(room => {
    let done = 0
    for word in words.matches(long-word) {
      if measure(word.text).width > room.width {
        // A line can break between boxes. Boxes are costly, so each holds a few letters: as many
        // of the widest as would fill a third of the line.
        let letters = calc.clamp(calc.floor(room.width / text.size / 3.3), 1, 16)
        let pieces = word.text.clusters().chunks(letters).map(each => box(each.join()))
        [#words.slice(done, word.start)#pieces.join()]
        done = word.end
      }
    }
    [#words.slice(done)]
  })
}

#let small(body) = text(size: 7.5pt, body)

#let tick(on, label: none) = {
  let mark = if on { place(center + horizon, text(size: 8.5pt, weight: "bold", "X")) }
  box(width: 9pt, height: 9pt, stroke: 0.7pt, baseline: 1.5pt, mark)
  if label != none { h(3pt) + label + h(7pt) }
}

#let yes-no(answer) = tick(answer == "yes", label: "Yes") + tick(answer == "no", label: "No")

// A numbered block's title, with its answer below.
#let numbered(title, body, aside: none) = {
  block(sticky: true, strong(title) + if aside != none [ (#aside)] + strong(":"))
  block(above: 4.5pt, if type(body) == str { typed(body) } else { body })
}

// A row of blocks, at least `height` high.
#let blocks(columns, height: 30pt, ..cells) = table(
  columns: (0pt, ..columns), stroke: thick, inset: 4pt,
  table.cell(inset: 0pt, v(height)), ..cells,
)

// A shaded heading across the page.
#let band(body, fill: shade) = block(
  width: 100%, fill: fill, stroke: thick, inset: 4pt, sticky: true, align(center, body),
)

// A label, and a line with the answer on it.
#let line-for(label, body) = grid(
  columns: (auto, 1fr), column-gutter: 3pt, inset: (bottom: 2pt),
  label, grid.cell(stroke: (bottom: thin), if type(body) == str { typed(body) } else { body }),
)

#let side-by-side(columns, ..cells) = grid(
  columns: columns, column-gutter: 8pt, row-gutter: 5pt, ..cells,
)

#let operational-period((from, to), title: "2. Operational Period", stacked: false) = {
  let (days, times) = (([Date From: #from.day], [Date To: #to.day]), ([Time From: #from.time], [Time To: #to.time]))
  if stacked { numbered(title, side-by-side((auto, auto), ..days, ..times)) } else {
    side-by-side((auto, 1fr, 1fr), strong(title + ":"), ..days, none, ..times)
  }
}

// The current page's number in the action plan, or a blank line if the form is printed alone.
#let plan-page(data) = if data.at("plan_page", default: none) == none { box(width: 24pt, stroke: (bottom: thin)) } else {
  context [#(here().page() - locate(label("start-" + data.id)).page() + data.plan_page)]
}

// Blocks side by side that stay together on one page.
#let together(..cells) = block(
  width: 100%, stroke: thick, inset: 4pt, breakable: false,
  side-by-side((1fr, 1fr), align: bottom, ..cells),
)

// A drawn signature, or "/s/" and the name for one that was typed.
#let signature(signed, height: 20pt) = if signed.drawing != "" {
  image(bytes(signed.drawing), format: "svg", height: height, width: 100%, fit: "contain")
} else if signed.name != "" { typed("/s/ " + signed.name) }

#let signature-line(signed, otherwise: none) = grid(
  columns: (auto, 1fr), column-gutter: 3pt, inset: (bottom: 2pt), align: bottom, "Signature:",
  grid.cell(stroke: (bottom: thin), if signed.name == "" { box(height: 14pt) + otherwise } else { signature(signed) }),
)

// A table cell whose `body` is styled content. `words` is its plain text, which `row` measures.
#let cell(words, body, ..style) = (words: words, body: body, style: style)

// A table row, which moves to the next page whole unless its text is too long for that.
#let row(cells) = {
  let cells = cells.map(each => if type(each) == str { cell(each, typed(each)) } else if (
    type(each) == content
  ) { cell("", each) } else { each })
  let long = cells.any(each => each.words.len() > 300 or each.words.split("\n").len() > 6)
  cells.map(each => table.cell(breakable: long, ..each.style, each.body))
}

// A table whose heads repeat on each page, padded with empty rows to `at-least`.
#let ruled(columns, heads, rows, title: none, at-least: 0) = table(
  columns: columns, stroke: thin, inset: (x: 4pt, y: 4.6pt),
  table.header(
    ..if title != none { (table.cell(colspan: columns.len(), stroke: (top: thick), title),) },
    ..heads,
  ),
  ..rows.map(row).flatten(),
  ..((hide("X"),) * columns.len() * calc.max(0, at-least - rows.len())),
)

// Empty rows down to the foot of the page.
#let rule-the-rest(columns, height: 15.5pt) = block(height: 1fr, layout(room => {
  let count = calc.max(1, calc.floor(room.height / height))
  if room.height > 2pt { table(columns: columns, rows: (1fr,) * count, stroke: thin, inset: 0pt) }
}))

// The footer of most forms, for `sheet`. `above` spans it, and `rest` goes beside the form's
// number.
#let foot(form, above, rest) = page-number => table(
  columns: (2fr, 3fr), stroke: thick, inset: 4pt, align: bottom,
  table.cell(colspan: 2, above),
  strong[#form, #page-number], rest,
)

#let prepared-by(title, signed) = side-by-side(
  (auto, 1.15fr, 1.6fr, 1.15fr), align: bottom,
  pad(bottom: 2pt, strong(title + ":")),
  line-for("Name:", signed.name),
  line-for("Position/Title:", signed.title),
  signature-line(signed),
)

// The full text of the answers that `Sheet.short` cut.
#let notes(data) = if data.notes.len() > 0 {
  ruled(
    (1fr, 5fr), (), title: strong("Notes: answers too long for their block"),
    data.notes.enumerate(start: 1).map(((n, (label, words))) => ("Note " + str(n) + ": " + label, words)),
  )
}

// Lays out a form's pages. Each has `header`, and `footer`, a function that is given "Page N of M".
// A long form that is compiled in parts has `first_page` and `pages_in_all` in its data.
#let sheet(data, title, header, footer, body, size: (8.5in, 11in)) = context {
  let (side, edge, last) = (0.5in, 0.4in, label("end-" + data.id))
  let width = size.first() - 2 * side
  let top-part = {
    align(center, text(size: 13pt, strong(title)))
    block(width: 100%, above: 4pt, below: 3pt, align(center, small(strong(
      hide("X") + data.status.join(" · "),
    ))))
    block(align(top, header))
  }
  let bottom-part(number) = {
    footer(number)
    block(above: 4pt, text(size: 6.5pt, if data.template != "211" [#data.title. ] + data.colophon))
  }
  let margin = (
    x: side,
    top: edge + measure(top-part, width: width).height,
    bottom: edge + measure(bottom-part("Page 1 of 1"), width: width).height,
  )
  let first = data.at("first_page", default: 1)
  let number = context {
    let start = locate(label("start-" + data.id)).page()
    let pages = data.at("pages_in_all", default: locate(last).page() - start + 1)
    [Page #(here().page() - start + first) of #pages]
  }
  page(
    width: size.first(), height: size.last(), margin: margin,
    header: top-part, header-ascent: 0pt, footer: bottom-part(number), footer-descent: 0pt,
    foreground: pad(..margin, rect(width: 100%, height: 100%, stroke: thick)),
    {
      [#metadata(none)#label("start-" + data.id)]
      if first == 1 { place(hide(heading(data.title))) }
      body
      [#metadata(none)#last]
    },
  )
}
