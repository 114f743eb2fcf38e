#import "/web/printing/parts.typ": *

#let log-line(line) = {
  let words = typed(line.text)
  let body = {
    if line.struck { strike(words) } else { words }
    if line.notes != "" { block(above: 4pt, small(typed(line.notes))) }
  }
  (if line.struck { strike(line.when) } else { [#line.when] }, cell(line.text + line.notes, body))
}

#let draw(data) = {
  let columns = (86pt, 1fr)
  let header = blocks((3fr, 5fr), numbered("1. Incident Name", data.incident), operational-period(data.period))
  let footer = foot(
    "ICS 214", prepared-by("8. Prepared by", data.signed), line-for("Date/Time:", data.signed.when),
  )
  let start = label("log-" + data.id)
  let title = strong("7. Activity Log") + context {
    if here().page() > locate(start).page() [ (continuation)]
  } + strong(":")

  sheet(data, "ACTIVITY LOG (ICS 214)", header, footer, {
    blocks(
      (1fr, 1fr, 1fr),
      numbered("3. Name", data.name),
      numbered("4. ICS Position", data.position),
      numbered("5. Home Agency", aside: "and Unit", data.agency),
    )
    ruled(
      (1fr, 1fr, 1fr), ("Name", "ICS Position", "Home Agency (and Unit)").map(align.with(center)),
      data.roster, title: strong("6. Resources Assigned:"), at-least: 8,
    )
    let (first, ..rest) = if data.lines == () { ((hide("X"), []),) } else { data.lines.map(log-line) }
    ruled(
      columns, (align(center, "Date/Time"), "Notable Activities"), title: title,
      ((first.first() + [#metadata(none)#start], first.last()), ..rest),
      at-least: data.at("ruled_lines", default: 0),
    )
    notes(data)
    if data.notes.len() == 0 { rule-the-rest(columns) }
  })
}
