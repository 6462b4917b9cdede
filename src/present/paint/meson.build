dxgi_sources += files(
  'corners.c',
  'font.c',
  'hud.c',
  'hud_painter.c',
  'painter.c',
  'pipeline.c',
  'swizzle.c',
)
subdir('shaders')
