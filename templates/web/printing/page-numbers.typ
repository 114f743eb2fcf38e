// Labels that fieldapp/web/printing/binders.py lays over the corner of attached pages.
#let draw(data) = for n in range(data.count) {
  page(width: 160pt, height: 30pt, margin: 8pt, fill: none, place(left + bottom, box(
    fill: white, stroke: 0.5pt, inset: 2.5pt, strong[#data.status.filter(it => it == "EXERCISE").join() IAP Page #(data.first + n)],
  )))
}
