// The 1996 manual gives this form's four items, and no picture of it.
#import "/web/printing/parts.typ": *

#let listed(((..words, struck))) = (
  ..words.map(each => cell(each, if struck == "" { typed(each) } else { strike(typed(each)) })),
  cell(struck, small(typed(struck))),
)

#let draw(data) = {
  let header = blocks(
    (3fr, 2fr, 2fr), numbered("Incident Name", data.incident),
    numbered("1. Function", data.function), numbered("2. Date/Time Prepared", data.prepared_at),
  )
  let footer = foot(
    "ICS 223", prepared-by("4. Approved by", data.approved), line-for("Date/Time:", data.approved.when),
  )

  sheet(data, "TENTATIVE RELEASE LIST (ICS 223), ADAPTED", header, footer, {
    ruled(
      (3fr, 1.3fr, 2fr, 2fr), ("Name or Identifier", "Request Number", "Position or Kind", "Notes"),
      data.lines.map(listed), title: strong("3. Resources Available for Release:"), at-least: 27,
    )
    block(width: 100%, stroke: (top: thick), inset: 4pt, numbered("Remarks", data.remarks))
    v(1fr)
    together(grid.cell(colspan: 2, prepared-by("Prepared by", data.signed)))
    notes(data)
  })
}
