// fieldapp/field/checkin/paper.py has already wrapped these lines and divided them into pages.
#import "/web/printing/parts.typ": *

#let parts-of-5 = ("State", "Agency", "Category", "Kind", "Type", "Resource Name or Identifier", "ST or TF")
#let heads = (
  "6. Order Request #", "7. Date/Time Check-In", "8. Leader’s Name", "9. Total Number of Personnel",
  "10. Incident Contact Information", "11. Home Unit or Agency", "12. Departure Point, Date and Time",
  "13. Method of Travel", "14. Incident Assignment", "15. Other Qualifications",
  "16. Data Provided to Resources Unit",
)
#let places = (base: "Base", staging: "Staging Area", icp: "ICP", helibase: "Helibase", other: "Other")

#let draw(data) = {
  let columns = data.columns.map(width => width * 1pt)
  // As on the official Letter version, narrow columns have their headings turned sideways.
  let head(words, room) = if data.narrow {
    align(center + bottom, rotate(-90deg, reflow: true, box(width: room, align(left, words))))
  } else { align(center, words) }
  let header = table(
    columns: (2.3fr, 1.6fr, 4.2fr, 1.5fr), rows: 44pt, stroke: thick, inset: 4pt,
    numbered("1. Incident Name", small(typed(data.incident))),
    numbered("2. Incident Number", small(typed(data.number))),
    numbered("3. Check-In Location", aside: "complete all that apply", {
      for (key, label) in places { tick(key in data.kinds, label: label) }
      block(above: 4pt, small(typed(data.location)))
    }),
    numbered("4. Start Date/Time", [Date: #data.start.day \ Time: #data.start.time]),
  ) + band[*Check-In Information*#if data.remarked [ (remarks, and answers too long for their column, are below their line)]] + text(7.5pt, table(
    columns: columns, rows: if data.narrow { (22pt, 56pt) } else { (26pt, 26pt) },
    stroke: thin, inset: (x: 1pt, y: 3pt),
    table.cell(colspan: 7, inset: 3pt, strong(
      "5. List single resource personnel (overhead) by agency and name, OR list resources by the following format:",
    )),
    ..heads.map(each => table.cell(rowspan: 2, head(strong(each), 72pt))),
    ..parts-of-5.map(each => head(each, 50pt)),
  ))
  let footer = number => table(
    columns: (120pt, 1fr, 130pt), rows: 32pt, stroke: thick, inset: 4pt, align: bottom,
    pad(bottom: 2pt, strong[ICS 211, #number]),
    text(7.5pt, prepared-by("17. Prepared by", data.signed)),
    text(7.5pt, line-for("Date/Time:", data.signed.when)),
  )
  let title = "INCIDENT CHECK-IN LIST (ICS 211)" + if data.remarked { ", ADAPTED" }

  sheet(data, title, header, footer, size: data.size.map(side => side * 1pt), {
    set text(size: data.type_size * 1pt, top-edge: 0.85em, bottom-edge: -0.3em)
    set par(leading: 0pt, linebreaks: "simple")
    for (n, rows) in data.pages.enumerate() {
      if n > 0 { colbreak() }
      grid(
        columns: columns, rows: rows.map(row => row.first() * 1pt), stroke: thin, inset: 2pt,
        ..rows.map(((_, ..cells)) => if cells.len() > 1 { cells } else {
          grid.cell(colspan: columns.len(), fill: luma(243), inset: (x: 8pt), cells.first())
        }).flatten(),
      )
      rule-the-rest(columns, height: 26pt)
    }
  })
}
