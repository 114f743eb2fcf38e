#import "/web/printing/parts.typ": *

#let sign-off(row) = (
  cell("", tick(row.ticked), inset: (x: 3pt, y: 4.5pt), align: center),
  row.unit,
  cell(row.remarks, small(typed(row.remarks))),
  small(typed((row.signed.name + "  " + row.signed.when).trim())),
  cell("", small(signature(row.signed, height: 16pt)), inset: (y: if row.signed.drawing == "" { 4.6pt } else { 1pt })),
)

#let section(each) = {
  block(inset: (x: 4pt, top: 7pt, bottom: 3pt), sticky: true, strong(each.title))
  ruled(
    (18pt, 112pt, 1fr, 140pt, 96pt),
    ("", each.head, "Remarks", "Name", "Signature").map(head => table.cell(inset: (y: 2.5pt), strong(head))),
    each.rows.map(sign-off),
  )
}

#let draw(data) = {
  let travel = data.travel
  let header = blocks(
    (1fr, 1fr), height: 26pt,
    numbered("1. Incident Name", data.incident), numbered("2. Incident Number", data.number),
  ) + blocks(
    (3fr, 4fr, 2.8fr), height: 26pt,
    numbered("3. Planned Release Date/Time", [Date: #data.planned.day #h(1fr) Time: #data.planned.time #h(1fr)]),
    numbered("4. Resource or Personnel Released", data.name),
    numbered("5. Order Request Number", data.order_number),
  )
  let footer = foot(
    "ICS 221", prepared-by("10. Prepared by", data.signed), line-for("Date/Time:", data.signed.when),
  )

  sheet(data, "DEMOBILIZATION CHECK-OUT (ICS 221), ADAPTED", header, footer, {
    block(inset: (x: 4pt, top: 4pt), numbered("6. Resource or Personnel", [
      Get a signature for each ticked box. Nobody is released until all of them have signed, and
      then the Demobilization Leader.
    ]))
    data.sections.map(section).join()
    block(width: 100%, stroke: (top: thick), inset: 4pt, numbered("7. Remarks", data.remarks))
    v(1fr)
    together(
      strong("8. Travel Information:"), [Room Overnight: #yes-no(travel.overnight)],
      line-for("Estimated Time of Departure:", travel.departs_at),
      line-for("Actual Release Date/Time:", data.released),
      line-for("Destination:", travel.destination),
      line-for("Estimated Time of Arrival:", travel.arrives_at),
      line-for("Travel Method:", travel.method),
      line-for("Contact Information While Traveling:", travel.contact),
      line-for([Manifest: #yes-no(travel.manifest) Number:], travel.manifest_number),
      line-for("Area/Agency/Region Notified:", travel.notified),
    )
    together(
      grid.cell(colspan: 2)[*9. Reassignment Information:* #yes-no(travel.reassigned)],
      line-for("Incident Name:", travel.next_incident),
      line-for("Incident Number:", travel.next_number),
      line-for("Location:", travel.next_location),
      line-for("Order Request Number:", travel.next_order_number),
    )
    notes(data)
  })
}
