#import "/web/printing/parts.typ": *

#let factor(each, height) = {
  let choice(score, words) = cell("", inset: (x: 2pt, y: 4pt), grid(
    columns: 100%, rows: (height - 20pt, 12pt),
    pad(x: 2pt, text(size: 8.5pt, words)), align(center + bottom, tick(each.score == score)),
  ))
  let (poor, met, best) = each.anchors
  (
    [#each.number. #each.title: #block(above: 5pt, small(each.guidance))],
    choice("na", ""), choice("1", poor), choice("2", ""),
    choice("3", met), choice("4", ""), choice("5", best),
  )
}

#let evaluation(factors, height) = {
  band(strong("10. Evaluation"))
  let heads = ("N/A", "1 – Unacceptable", "2", "3 – Met Standards", "4", "5 – Exceeded Expectations")
  ruled(
    (118pt, 24pt, 1fr, 17pt, 1fr, 17pt, 1fr),
    (strong("Rating Factors"), ..heads.map(head => table.cell(inset: (x: 1pt), align: center, text(8.5pt, strong(head))))),
    factors.map(each => factor(each, height)),
  )
}

#let draw(data) = {
  let header = band(text(8pt, strong(
    "CONFIDENTIAL. USE THIS RATING FOR NOTHING BUT JUDGING PERFORMANCE ON THIS INCIDENT OR EVENT",
  ))) + blocks(
    (3fr, 4.5fr, 2.5fr),
    numbered("1. Name", data.name),
    numbered("2. Incident Name", data.incident),
    numbered("3. Incident Number", data.number),
  )
  let footer = number => table(
    columns: (2fr, 3fr), stroke: thick, inset: 4pt, strong[ICS 225, #number],
    line-for("Date/Time:", data.signed.when),
  )

  sheet(data, "INCIDENT PERSONNEL PERFORMANCE RATING (ICS 225), ADAPTED", header, footer, {
    blocks(
      (1fr, 1fr), height: 40pt,
      numbered("4. Home Unit Name and Address", data.home_unit),
      numbered("5. Incident Agency and Address", data.incident_agency),
    )
    blocks(
      (1fr, 1.06fr, 1.06fr, 1fr), height: 40pt,
      numbered("6. Position Held on Incident", data.position),
      numbered("7. Date(s) of Assignment", [From: #data.date_from \ To: #data.date_to]),
      numbered("8. Incident Complexity Level", "12345".clusters().map(level => {
        tick(data.complexity == level) + h(2pt) + level
      }).join(h(1fr))),
      numbered("9. Incident Definition", data.definition),
    )
    // As on the official form, six factors fill the first page.
    block(height: 1fr, layout(room => evaluation(data.factors.slice(0, 6), (room.height - 30pt) / 6)))
    colbreak(weak: true)
    evaluation(data.factors.slice(6), 58pt)
    block(width: 100%, stroke: (top: thick), inset: 4pt, numbered("24. Remarks", data.remarks))
    v(1fr)
    together(
      grid.cell(colspan: 2)[*25. Rated Individual* (This rating has been discussed with me)*:*],
      signature-line(data.discussed, otherwise: data.not_discussed),
      line-for("Date/Time:", data.discussed.when),
      ..if data.discussed.name != "" { (grid.cell(colspan: 2, small(typed(data.discussed_by))),) },
    )
    together(
      line-for[*26. Rated by:* Name:][#typed(data.signed.name)], signature-line(data.signed),
      line-for("Home Unit:", data.rater_home_unit),
      line-for("Position Held on This Incident:", data.signed.title),
    )
    notes(data)
  })
}
