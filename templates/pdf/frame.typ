#let data = json(bytes(sys.inputs.data))

#let lettering(size, body) = {
  // No CJK font has subscripts, so Latin text and symbols come from Libertinus.
  let latin = if data.language == "zh" { (name: "Libertinus Serif", covers: "latin-in-cjk") } else { "Libertinus Serif" }
  set text(font: (latin, "Noto Sans SC"), size: size, lang: data.language)
  body
}
