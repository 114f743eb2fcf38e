#import "/web/printing/parts.typ": typed

// Six badges to a page. Each is 4 by 3 inches, which is the usual size of a badge holder.
#let draw(data) = page(paper: "us-letter", margin: (x: 0.25in, y: 1in), grid(
  columns: (4in, 4in), rows: 3in, inset: 12pt, stroke: (paint: gray, thickness: 0.4pt, dash: "dashed"),
  ..data.badges.map(badge => block(width: 100%, height: 100%, inset: (top: 2pt), clip: true, {
    block(width: 100%, text(size: 11pt, typed(data.incident + if "EXERCISE" in data.status { " (exercise)" })))
    block(width: 100%, above: 6pt, text(size: 18pt, strong(typed(badge.name))))
    place(bottom, grid(
      columns: (1fr, 1.7in), align: horizon,
      block(width: 100%, text(size: 13pt, typed(badge.details.filter(each => each != "").join("\n", default: "")))),
      image(bytes(badge.code), format: "svg", width: 1.7in),
    ))
  })),
))
