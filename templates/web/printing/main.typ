// Draws each sheet that fieldapp/web/printing/engine.py passes in, with the template that it names.
#let sheets = json(bytes(sys.inputs.sheets))

#set document(title: sheets.map(each => each.title).at(0, default: none), author: "fieldapp")
// With no ligatures, what is copied out of the PDF is what was typed.
#set text(font: "Liberation Sans", size: 9pt, ligatures: false, overhang: false)
#set par(leading: 0.42em, spacing: 0.5em)
#set block(spacing: 0pt)
#set smartquote(enabled: false)

#for (n, data) in sheets.enumerate() {
  import data.template_path: draw
  draw(data + (id: str(n)))
}
