#let data = json(bytes(sys.inputs.data))

#let lettering(size, body) = {
  // No CJK font has subscripts, so Latin text and symbols come from Libertinus.
  set text(font: ((name: "Libertinus Serif", covers: "latin-in-cjk"), "Noto Sans SC"), size: size, lang: data.language)
  body
}
