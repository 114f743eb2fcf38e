#import "/web/printing/parts.typ": *

#let draw(data) = {
  let columns = (1.25fr, 1.05fr, 1.3fr, 1.3fr, 1fr)
  let header = blocks((3fr, 5fr), numbered("1. Incident Name", data.incident), operational-period(data.period))
  let footer = foot(
    "ICS 210", prepared-by("9. Prepared by", data.signed), line-for("Date/Time:", data.signed.when),
  )
  let heads = (
    [*3. Resource Number*], [*4. New Status* (Available, Assigned, O/S)],
    [*5. From* (Assignment and Status)*:*], [*6. To* (Assignment and Status)*:*],
    [*7. Time and Date of Change:*],
  )

  sheet(data, "RESOURCE STATUS CHANGE (ICS 210)", header, footer, {
    ruled(columns, heads, data.rows, at-least: 28 - calc.min(28, 2 * data.rows.len()) + data.rows.len())
    block(width: 100%, stroke: (top: thick), inset: 4pt, numbered("8. Comments", data.comments))
    notes(data)
  })
}
