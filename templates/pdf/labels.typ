#import "frame.typ": data, lettering
#show: lettering.with(8.5pt)

// 70 × 37 mm: three by eight on A4, or one at a time from a roll.
#let label(it) = box(width: 70mm, height: 37mm, inset: (x: 5mm, y: 4mm), clip: true, grid(
  columns: (24mm, 1fr),
  gutter: 3mm,
  align: horizon,
  image(bytes(it.qr), width: 24mm),
  stack(
    spacing: 1.8mm,
    text(size: 14pt, weight: "bold", it.code),
    ..it.lines,
    ..(it.caution, data.watermark).filter(note => note != "").map(note => text(size: 6.5pt, note)),
  ),
))

#set page(margin: 0mm, ..if data.roll { (width: 70mm, height: 37mm) } else { (paper: "a4") })
#grid(columns: if data.roll { 1 } else { 3 }, rows: 37mm, ..data.labels.map(label))
