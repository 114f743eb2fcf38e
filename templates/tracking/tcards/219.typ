// One T-card per page, with its front beside its back. A long history runs on to further pages.
#import "/web/printing/parts.typ": *

#let tints = (
  header: "#c3c6c9", crew: "#8fdba3", engine: "#f5bcc2", helicopter: "#9fcdf5", person: "#ffffff",
  fixed_wing: "#ffb65e", equipment: "#fbee63", misc: "#dcc08f", generic: "#d5c4ea",
)
#let statuses = (
  assigned: "Assigned", os_rest: "O/S Rest", os_pers: "O/S Pers", available: "Available", os_mech: "O/S Mech",
)
#let overhang = 14pt

#let answer(title, words, least: 9pt) = grid(
  columns: (0pt, 1fr), v(least + 9pt),
  text(7.5pt, strong(title + ":")) + block(above: 3.5pt, typed(words)),
)

// The top of the T. The right tab is blacked out for a strike team, and the left for a task force.
#let tab(card, tint) = {
  let ear(kind) = grid.cell(rowspan: 2, fill: if card.tab == kind { black } else { tint }, [])
  let lower = if card.colour == "person" {
    (answer("Agency", card.agency), grid.cell(colspan: 2, answer("Name", card.name)), answer("Position/Title", card.position))
  } else {
    (answer("Agency", card.agency), answer("Cat/Kind/Type", card.kind), grid.cell(colspan: 2, answer("Name/ID #", card.name)))
  }
  grid(
    columns: (overhang, 1fr, 1.15fr, 0.7fr, 1.1fr, overhang), stroke: thin, fill: tint, inset: 3pt,
    ear("task_force"), answer("ST/Unit", card.state), answer("LDW", card.last_day),
    answer("# Pers", card.people), answer("Order #", card.order), ear("strike_team"), ..lower,
  )
}

#let change(line) = (
  grid.cell(breakable: line.note.len() > 300, {
    side-by-side((3fr, 2fr), answer("Incident Location", line.place), answer("Time", line.time))
    block(above: 4pt, text(7.5pt, strong("Status:")))
    block(above: 3pt, text(7.5pt, grid(
      columns: (auto, auto, 1fr), row-gutter: 3pt,
      ..statuses.pairs().map(((key, label)) => tick(line.status == key, label: label)),
      tick(line.returns != "", label: "ETR: " + line.returns),
    )))
    block(above: 5pt, answer("Notes", line.note, least: 30pt))
  }),
)

#let side(card, tint, name, cells) = {
  let stem(..cells) = pad(x: overhang, grid(columns: 1fr, stroke: thin, fill: tint, inset: 3.5pt, ..cells))
  if name != none { tab(card, tint) } else {
    block(width: 100%, stroke: thin, fill: tint, inset: 10pt, align(center, text(14pt, strong(hide("X") + typed(card.name)))))
  }
  stem(
    ..if name != none { (grid.header(align(center, strong(emph(name)))),) }, ..cells,
    answer("Prepared by", "", least: 2pt), answer("Date/Time", "", least: 2pt), text(7.5pt, strong(card.form)),
  )
}

#let draw(data) = {
  let header = blocks(
    (1fr, 1fr), height: 24pt,
    numbered("Incident Name", data.incident), numbered("Incident Number", data.number),
  )
  let footer = number => block(width: 100%, stroke: thick, inset: 4pt, strong[ICS 219, #number])

  sheet(data, "RESOURCE STATUS CARD (ICS 219)", header, footer, {
    for (n, card) in data.cards.enumerate() {
      if n > 0 { colbreak() }
      let tint = rgb(tints.at(card.colour))
      let sides = if card.colour == "header" { (side(card, tint, none, (v(8pt),) * 30),) * 2 } else {
        (
          side(card, tint, "Front", card.front.map(((title, words)) => answer(
            title, words, least: if title == "Remarks" or title.ends-with("(s)") { 50pt } else { 9pt },
          ))),
          side(card, tint, "Back", card.back.map(change).flatten()),
        )
      }
      pad(8pt, grid(columns: (1fr, 1fr), column-gutter: 12pt, ..sides))
    }
    notes(data)
  })
}
