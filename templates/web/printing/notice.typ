// A page that stands in for one that cannot be printed.
#import "parts.typ": *

#let draw(data) = sheet(data, "ATTACHMENT", none, _ => none, block(inset: 24pt, {
  text(size: 13pt, strong(typed(data.title)))
  block(above: 12pt, data.notice)
}))
