// Draws any desk form from the bands that fieldapp/desk/layout.py lays out. A form that has its own
// template builds on these functions.
#import "/web/printing/parts.typ": *

#let answer(it) = if "ticks" in it {
  it.ticks.map(((label, on)) => box(tick(on, label: if label != "" { label }))).join(h(0pt, weak: true) + sym.zws)
} else if "sketch" in it {
  if it.sketch != "" { align(center, image(bytes(it.sketch), format: "svg", height: 290pt)) }
} else { typed(it.text) }

// A signature line, on as few rows as its width allows.
#let signed-by(title, signed, dated: true) = {
  let lines = (
    line-for("Name:", signed.name), line-for("Position/Title:", signed.title), signature-line(signed),
    ..if dated { (line-for("Date/Time:", signed.when),) },
  )
  let label = pad(bottom: 2pt, strong(title + ":"))
  layout(room => if not dated and room.width - measure(label).width > 400pt {
    side-by-side((auto, 1.15fr, 1.6fr, 1.15fr), align: bottom, label, ..lines)
  } else if room.width > 480pt {
    side-by-side((1fr, 1.6fr, 1.1fr, 122pt).slice(0, lines.len()), align: bottom, grid.cell(colspan: lines.len(), label), ..lines)
  } else if room.width > 200pt {
    side-by-side((1fr, 1fr), align: bottom, grid.cell(colspan: 2, label), ..lines)
  } else { side-by-side((1fr,), label, ..lines) })
}

#let ruled-block(it) = {
  let short = it.lines.len() == 1 and not it.lines.first().long
  if it.title != "" and it.signed == none {
    let title = strong(it.title + if not it.title.ends-with("?") { ":" })
    if short and "ticks" in it.lines.first() { return title + h(6pt) + answer(it.lines.first()) }
    block(sticky: true, title)
  }
  for line in it.lines {
    let label = if line.label != "" { small(line.label + if not line.label.ends-with("?") { ":" }) }
    block(above: 4.5pt, if label == none { answer(line) } else if line.long {
      block(sticky: true, label) + block(above: 3pt, answer(line))
    } else { grid(columns: (auto, 1fr), column-gutter: 4pt, align: top, pad(top: 1pt, label), answer(line)) })
  }
  if it.signed != none { block(above: 4.5pt, signed-by(it.title, it.signed)) }
}

#let table-row(it, widths) = {
  let columns = widths.len()
  if it.heads { return (table.cell(colspan: columns, fill: shade, strong(typed(it.cells.first().text))),) }
  row(it.cells.enumerate(start: 1).map(((n, each)) => {
    let body = if it.struck == "" { answer(each) } else {
      strike(answer(each)) + if n == columns { block(above: 4pt, small(typed("Struck by " + it.struck))) }
    }
    if it.flag != "" and n == columns { body += block(above: 3pt, strong(it.flag)) }
    // `row` judges from a cell's words whether it may break across pages. A narrow column grows
    // tall with fewer words, so they are repeated to count for more.
    let words = each.at("text", default: "")
    cell(words * calc.ceil(100pt / widths.at(n - 1)), body, fill: (warn: rgb("#ffe680"), bad: rgb("#ffb3ab")).at(it.tone, default: none))
  }))
}

// A table that fills the `spare` height with blank rows.
#let ruled-table(it, spare) = layout(room => {
  let (count, columns) = (it.widths.len(), it.widths.map(each => each * 1fr))
  let look = table.with(columns: columns, stroke: thin, inset: (x: if count > 8 { 2.5pt } else { 4pt }, y: 4.6pt))
  let size = if room.width / count < 55pt { 7.5pt } else if count > 8 { 8pt } else { 9pt }
  set text(size: size)
  let blank = it.blank.map(each => if "ticks" in each { answer(each) } else { hide("X") })
  let one = measure(text(size: size, look(..blank)), width: room.width).height
  let blanks = calc.floor(spare / one) + if it.rows == () and it.totals == () { 1 } else { 0 }
  let taller = if spare > one { (one + calc.rem(spare.pt(), one.pt()) * 1pt / blanks,) } else { () }
  look(
    rows: (auto,) * (it.rows.len() + 2) + taller * blanks + (auto,) * it.totals.len(),
    table.header(
      table.cell(colspan: count, stroke: (top: thick), text(size: 9pt, strong(it.title + ":"))),
      ..it.heads.map(each => table.cell(align: center + bottom, typed(each))),
    ),
    ..it.rows.map(each => table-row(each, it.widths.map(share => room.width * share / it.widths.sum()))).flatten(),
    ..blank * blanks,
    ..it.totals.map(each => each.cells.map(total => table.cell(stroke: (top: thick), strong(typed(total.text))))).flatten(),
  )
})

#let chart-box(it, width) = rect(width: width, stroke: 0.7pt, inset: 3pt, fill: white, align(center, {
  text(size: 7pt, strong(typed(it.position)))
  block(above: 3.5pt, text(size: 8pt, if it.name == "" { hide("X") } else { typed(it.name) }))
}))

// Boxes that hang off a line down their left side.
#let hanging(boxes, width) = stack(..boxes.enumerate(start: 1).map(((n, it)) => context {
  let (step, gap) = (7pt + it.depth * 7pt, 5pt)
  let drawn = chart-box(it, width - step)
  let high = measure(drawn).height
  block(width: width, height: high + gap, {
    place(line(angle: 90deg, length: gap + if n == boxes.len() { high / 2 } else { high }, stroke: thin))
    place(dy: gap + high / 2, line(length: step, stroke: thin))
    place(dx: step, dy: gap, drawn)
  })
}))

#let chart(it) = context {
  let (wide, gap) = (128pt, 12pt)
  let widths = it.sections.map(each => calc.max(each.columns.len(), 1) * (wide + gap) - gap)
  let whole = calc.max(widths.sum(default: 0pt) + gap * (widths.len() - 1), 3.8 * wide)
  let left = (whole - widths.sum(default: 0pt) - gap * (widths.len() - 1)) / 2
  let middles = range(widths.len()).map(n => left + widths.slice(0, n).sum(default: 0pt) + n * gap + widths.at(n) / 2)
  let top = chart-box(it.top, 1.3 * wide)
  let (head, staff) = (measure(top).height, hanging(it.staff, wide))
  let bus = calc.max(head, measure(staff).height + head / 2) + 8pt
  block(width: whole, {
    block(width: whole, height: bus + 8pt, {
      if it.staff != () {
        place(dx: whole / 2, dy: head / 2, line(length: 0.8 * wide, stroke: thin))
        place(dx: whole / 2 + 0.8 * wide, dy: head / 2, staff)
      }
      if middles != () {
        place(dx: whole / 2, line(angle: 90deg, length: bus, stroke: thin))
        let ends = (calc.min(middles.first(), whole / 2), calc.max(middles.last(), whole / 2))
        place(line(start: (ends.first(), bus), end: (ends.last(), bus), stroke: thin))
        for x in middles { place(dx: x, dy: bus, line(angle: 90deg, length: 8pt, stroke: thin)) }
      }
      place(dx: whole / 2 - 0.65 * wide, top)
    })
    pad(left: left, grid(columns: widths, column-gutter: gap, ..it.sections.zip(widths).map(((section, width)) => {
      chart-box(section.head, width)
      pad(left: 5pt, grid(
        columns: (wide + gap,) * calc.max(section.columns.len(), 1),
        ..section.columns.map(each => hanging(each, wide - 5pt)),
      ))
    })))
  })
}

// Scales a chart to the page, so that it never runs on to a second one.
#let fitted(body, page-height) = layout(room => {
  let size = measure(body)
  let factor = calc.min(1.4, room.width / size.width, (page-height - 30pt) / size.height)
  align(center, scale(factor * 100%, reflow: true, box(width: size.width, align(left, body))))
})

// Draws one band, made taller by `spare`.
#let drawn(it, spare, page-height) = if it.type == "pair" {
  grid(columns: (1fr, 1fr), stroke: (x: thick), ..it.bands.map(each => drawn(each, 0pt, page-height)))
} else if it.type == "table" { ruled-table(it, spare) } else if it.type == "banner" {
  block(width: 100%, fill: shade, stroke: thick, inset: 4pt, sticky: true, emph(strong(it.title)))
} else if it.type == "chart" {
  block(width: 100%, stroke: (top: thick), inset: 4pt, breakable: false, {
    strong(it.title + ":")
    block(above: 4pt, width: 100%, fitted(chart(it), page-height))
    v(spare)
  })
} else {
  layout(room => {
    let ruled = blocks.with(it.blocks.map(each => each.width * 1fr), ..it.blocks.map(ruled-block))
    ruled(height: if spare > 0pt { measure(ruled(height: 0pt), width: room.width).height + spare } else { 0pt })
  })
}

// Draws bands, and shares the height left on the page between them by their `stretch`, as ruled
// rows or as space to write in.
#let filling(bands, height: none) = layout(room => {
  let high = if height == none { room.height } else { height }
  let long = bands.any(it => it.at("rows", default: ()).len() > 50)
  let spare = if long { 0pt } else {
    let used = bands.map(it => measure(drawn(it, 0pt, high), width: room.width).height).sum(default: 0pt)
    calc.max(high - used - 1pt, 0pt)
  }
  let shares = calc.max(bands.map(it => it.stretch).sum(default: 0), 0.001)
  // A table takes whole rows, and leaves the rest of its share to the bands after it.
  for it in bands {
    let share = spare * (it.stretch / shares)
    let made = drawn(it, share, high)
    if share > 0pt {
      spare -= measure(made, width: room.width).height - measure(drawn(it, 0pt, high), width: room.width).height
      spare = calc.max(spare, 0pt)
      shares = calc.max(shares - it.stretch, 0.001)
    }
    made
  }
})

// Puts a desk form's header and footer around `pages`. Each page is a list of bands, or content
// that is already drawn.
#let framed(data, pages) = {
  let heads = data.header.map(it => if type(it.fact) == array {
    operational-period(it.fact, title: it.title, stacked: data.header.len() > 2 and not data.landscape)
  } else { numbered(it.title, if it.large { text(size: 12pt, strong(typed(it.fact))) } else { it.fact }) })
  let widths = data.header.map(it => if type(it.fact) != array { 3fr } else if data.header.len() > 2 and not data.landscape { 196pt } else { 5fr })
  let footer = page-number => table(
    columns: (auto, auto, 1fr), stroke: thick, inset: 4pt, align: bottom,
    ..if data.footnote != "" { (table.cell(colspan: 3, small(data.footnote)),) },
    ..data.signers.enumerate(start: 1).map(((n, it)) => table.cell(
      colspan: 3, signed-by(it.title_line, it, dated: n < data.signers.len()),
    )),
    strong[#data.form, #page-number],
    ..if data.in_plan { (box(width: 80pt, strong[IAP Page #plan-page(data)]),) },
    table.cell(colspan: if data.in_plan { 1 } else { 2 }, if data.signers != () { line-for("Date/Time:", data.signers.last().when) }),
  )
  sheet(data, data.heading, blocks(widths, ..heads), footer, size: if data.landscape { (11in, 8.5in) } else { (8.5in, 11in) }, {
    pages.map(each => if type(each) == array { filling(each) } else { each }).join(colbreak())
    notes(data)
  })
}

#let draw(data) = framed(data, data.pages)
