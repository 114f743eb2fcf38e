#import "/web/printing/parts.typ": *

#let item(((title, result, comment))) = (
  title,
  ..("pass", "fail").map(each => cell("", tick(result == each), align: center)),
  if result == "na" and comment == "" { "Not applicable" } else { comment },
)

#let outcome(title, on, when, who, signed) = {
  align(center, tick(on, label: strong(title)))
  block(above: 7pt, line-for("Date/Time:", when))
  block(above: 7pt, line-for(who + " Name (Print):", signed.name))
  block(above: 4pt, signature-line(signed))
}

#let draw(data) = {
  let header = blocks(
    (2fr, 1fr), numbered("Incident Name", data.incident), numbered("Order No.", data.order_number),
  )
  let footer = number => table(
    columns: (2fr, 5fr), stroke: thick, inset: 4pt, strong[ICS 212, #number],
    small("Copies go to the inspector, the vehicle’s operator and the Documentation Unit."),
  )

  sheet(data, "INCIDENT DEMOBILIZATION VEHICLE SAFETY INSPECTION (ICS 212)", header, footer, {
    let thirds = blocks.with((1fr, 1fr, 1fr))
    thirds(numbered("Vehicle License No.", data.licence), numbered("Agency", data.agency), numbered("Reg/Unit", data.unit))
    thirds(
      numbered("Type", aside: "Eng., Bus., Sedan", data.type), numbered("Odometer Reading", data.odometer),
      numbered("Veh. ID No.", if data.vehicle_id == "" { data.name } else { data.vehicle_id }),
    )
    ruled(
      (200pt, 36pt, 36pt, 1fr), ("Inspection Items", "Pass", "Fail", "Comments").map(head => align(center, strong(head))),
      data.items.map(item),
    )
    band(strong("*Safety Item – Do Not Release Until Repaired"))
    block(width: 100%, inset: 4pt, numbered("Additional Comments", data.remarks))
    v(1fr)
    together(
      align(top, outcome("HOLD FOR REPAIRS", data.held, data.signed.when, "Inspector", data.signed)),
      align(top, outcome("RELEASE", data.released, data.released_at, "Operator", data.operator)),
    )
    notes(data)
  })
}
