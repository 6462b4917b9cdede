dxgi_sources += files(
  'display_surface.c',
  'duplication.c',
  'duplication_image.c',
  'modes.c',
  'output.c',
  'state.c',
)
