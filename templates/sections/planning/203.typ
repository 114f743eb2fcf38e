// The ICS 203: two columns of positions and names, as on the official page.
#import "/desk/desk.typ": *

#let listing(bands, spare) = table(
  columns: (2fr, 3fr), stroke: thin, inset: (x: 4pt, y: 5pt),
  ..bands.map(it => {
    let title(words) = table.cell(colspan: 2, stroke: (top: thick), strong(words + ":"))
    let pair(label, words) = row((cell(label, text(size: 8pt, typed(label)), align: right), words))
    if it.type == "table" {
      let words(each, n) = each.cells.at(n, default: (text: "")).text
      if it.title.contains(regex("^\d")) { (title(it.title),) }
      if it.part == "agencies" { (text(size: 8pt, "Agency/Organization"), text(size: 8pt, "Name")) }
      for each in it.rows {
        if each.heads {
          (table.cell(colspan: 2, fill: shade, strong(typed(words(each, 0)))), ..pair("Branch Director", words(each, 1)))
        } else { pair(words(each, 0), words(each, 1)) }
        if words(each, 2) != "" { pair("Deputy", words(each, 2)) }
      }
      (hide("X"), none) * calc.max(spare.at(it.part, default: 0) - it.rows.len(), 0)
    } else {
      for each in it.blocks {
        if each.title.contains(regex("^\d")) { (title(each.title),) } else {
          (table.cell(colspan: 2, fill: shade, strong(each.title)),)
        }
        for line in each.lines { pair(if line.label == "" { "Director" } else { line.label }, line.text) }
      }
    }
  }).flatten(),
)

#let draw(data) = {
  let bands-named(..names) = names.pos().map(name => data.pages.first().filter(it => it.part == name)).flatten()
  let spare = (agencies: 5, specialists: 4, places: 24)
  framed(data, (grid(
    columns: (1fr, 1fr), stroke: (x: thick),
    listing(bands-named("command", "agencies", "planning", "specialists", "logistics"), spare),
    listing(bands-named("operations", "places", "air", "finance"), spare),
  ),))
}
