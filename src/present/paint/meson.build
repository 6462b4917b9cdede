dxgi_sources += files(
  'hud.c',
  'painter.c',
  'pipeline.c',
  'swizzle.c',
)
subdir('shaders')
