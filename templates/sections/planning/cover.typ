// The first page of an action plan.
#import "/web/printing/parts.typ": *

#let draw(data) = {
  let footer = page-number => table(
    columns: (1fr,), stroke: thick, inset: 4pt, strong[Incident Action Plan, IAP Page #plan-page(data)],
  )
  sheet(data, "INCIDENT ACTION PLAN", none, footer, {
    block(width: 100%, inset: (x: 24pt, y: 34pt), align(center, {
      text(size: 28pt, strong(typed(data.incident)))
      block(above: 12pt, text(size: 13pt, typed(data.number)))
      block(above: 26pt, text(size: 11pt, "Operational period"))
      block(above: 8pt, text(size: 16pt, strong(data.period)))
      block(above: 16pt, text(size: 13pt, data.version))
    }))
    block(width: 100%, stroke: thick, inset: 6pt, breakable: false, {
      prepared-by("Approved by", data.signed)
      block(above: 6pt, width: 45%, line-for("Date/Time:", data.signed.when))
    })
    if data.note != "" or data.changes != () {
      block(width: 100%, stroke: thick, inset: 6pt, numbered("What changed in this version", {
        typed(data.note)
        block(above: 6pt, list(..data.changes.map(typed)))
      }))
    }
    ruled((1fr, 50pt), (), data.contents, title: strong("Contents") + h(1fr) + "IAP Page")
    notes(data)
  })
}
