// The appendix of an after-action report.
#import "/web/printing/parts.typ": *

#let draw(data) = {
  let header = blocks((3fr, 2fr), numbered("Incident Name", data.incident), numbered("Incident Number", data.number))
  let footer = page-number => table(columns: (1fr,), stroke: thick, inset: 4pt, strong[#data.title, #page-number])
  sheet(data, "TIMELINE OF ACTIVITY LOGS", header, footer, {
    ruled((86pt, 120pt, 1fr), ("Date/Time", "Log of", "Activity"), data.rows)
    notes(data)
  })
}
