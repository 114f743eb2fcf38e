#import "/web/printing/parts.typ": *

#let draw(data) = {
  let columns = (0.8fr, 1fr, 1.1fr, 0.95fr, 1fr, 1.05fr, 0.9fr, 1.1fr, 0.95fr, 1.1fr, 0.9fr, 0.9fr)
  let header = blocks(
    (1fr, 1fr, 1.1fr, 1.4fr),
    numbered("1. Incident Name", data.incident), numbered("2. Incident Number", data.number),
    numbered("3. Date/Time Prepared", data.signed.when),
    numbered("4. Vehicle/Equipment Category", data.category),
  )
  let footer = number => table(
    columns: (120pt, 1fr), stroke: thick, inset: 4pt, align: bottom,
    pad(bottom: 2pt, strong[ICS 218, #number]), prepared-by("6. Prepared by", data.signed),
  )

  sheet(data, "SUPPORT VEHICLE/EQUIPMENT INVENTORY (ICS 218)", header, footer, size: (11in, 8.5in), {
    set text(size: 7.5pt)
    ruled(
      columns, data.heads.map(align.with(center + bottom)), data.rows,
      title: text(9pt, strong("5. Vehicle/Equipment Information")),
    )
    notes(data)
    if data.notes.len() == 0 { rule-the-rest(columns, height: 28pt) }
  })
}
