#import "/web/printing/parts.typ": notes, typed

#let draw(data) = page(paper: "us-letter", margin: 0.6in, {
  set align(center)
  set text(size: 19pt)
  let part(body) = block(above: 15pt, width: 100%, body)
  text(size: 58pt, strong("Check in here"))
  part(strong(typed(data.incident + if "EXERCISE" in data.status { " (exercise)" })))
  part(typed(data.station))
  if data.steps.len() > 0 {
    part(grid(
      columns: (1fr,) * data.steps.len(), column-gutter: 24pt,
      ..data.steps.enumerate().map(((n, (title, code, words))) => {
        text(size: 16pt, strong(str(n + 1) + ". " + title))
        block(above: 2pt, image(bytes(code), format: "svg", width: 1.5in))
        block(width: 100%, text(size: 11pt, typed(words)))
      }),
    ))
    part(strong(str(data.steps.len() + 1) + ". Check in"))
  }
  block(height: 1fr, above: 6pt, image(bytes(data.code), format: "svg", height: 100%, width: 100%, fit: "contain"))
  block(width: 100%, strong(typed(data.address)))
  v(22pt)
  let listed = if data.steps.len() > 0 { list } else { enum }
  block(align(left, listed(
    spacing: 12pt,
    [Point your phone’s camera at the code.],
    [Give your name and agency. Leaders check in the team.],
    [Tap *Check in*. No account, and nothing to download.],
  )))
  part(text(size: 7pt, data.colophon))
}) + if data.notes.len() > 0 { page(paper: "us-letter", margin: 0.6in, notes(data)) }
