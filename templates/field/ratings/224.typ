// The 1996 manual gives this form's twenty items, but no picture of it and no factors.
#import "/web/printing/parts.typ": *

#let scored(title, rows, scale) = ruled(
  (1fr, 36pt, 62pt, 62pt, 52pt),
  (strong(title), ..scale.map(((_, words)) => table.cell(inset: (x: 1pt), align: center, strong(words)))),
  rows.map(((name, guidance, score)) => (
    [#name#if guidance != "" { block(above: 3.5pt, small(guidance)) }],
    ..scale.map(((key, _)) => cell("", tick(score == key), align: center + horizon)),
  )),
)

#let draw(data) = {
  let header = band(text(8pt, strong("CONFIDENTIAL"))) + blocks(
    (1fr, 1fr), numbered("1. Crew Name and Number", data.crew),
    numbered("2. Fire Name and Number", (data.incident + "  " + data.number).trim()),
  )
  let footer = number => block(width: 100%, stroke: thick, inset: 4pt, strong[ICS 224, #number])

  sheet(data, "CREW PERFORMANCE RATING (ICS 224), ADAPTED", header, footer, {
    blocks(
      (1fr, 1.4fr, 1.2fr), numbered("3. Crew Boss", data.name),
      numbered("4. Crew Home Unit and Address", data.home_unit), numbered("5. Location of Fire", data.location),
    )
    blocks(
      (1fr, 1.4fr, 1.2fr), numbered("6. Crew Representative", data.representative),
      numbered("7. Dates on Fire", [From: #data.date_from #h(1fr) To: #data.date_to #h(1fr)]),
      numbered("8. Number of Shifts Worked", data.shifts),
    )
    scored("9. Crew Evaluation", data.factors, data.scale)
    scored("10. Supervisory Performances", data.supervisors, data.scale)
    for (title, words) in (..data.written, ("14. Remarks", data.remarks)) {
      block(width: 100%, stroke: (top: thick), inset: 4pt, grid(columns: (0pt, 1fr), v(32pt), numbered(title, words)))
    }
    v(1fr)
    together(
      grid.cell(colspan: 2)[*15. Crew Boss* (This rating has been discussed with me)*:*],
      signature-line(data.discussed, otherwise: data.not_discussed),
      line-for(strong("16. Date:"), data.discussed.when),
    )
    together(
      line-for[*17. Rated by:*][#typed(data.signed.name)], signature-line(data.signed),
      grid.cell(colspan: 2, line-for(strong("18. Home Unit:"), data.rater_home_unit)),
      line-for(strong("19. Position on Fire:"), data.signed.title), line-for(strong("20. Date:"), data.signed.when),
    )
    notes(data)
  })
}
