// fieldapp/web/printing/overflow.py has already wrapped these notes and divided them into pages.
#import "parts.typ": *

#let draw(data) = {
  let footer = number => block(width: 100%, stroke: thick, inset: 4pt, strong[Notes, #number])
  sheet(data, "ANSWERS TOO LONG FOR THEIR BLOCK", none, footer, {
    set text(size: 8pt, top-edge: 0.85em, bottom-edge: -0.25em)
    set par(leading: 0pt, linebreaks: "simple")
    for (n, lines) in data.pages.enumerate() {
      if n > 0 { colbreak() }
      block(inset: 4pt, lines)
    }
  })
}
