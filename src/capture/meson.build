dxgi_sources += files(
  'damage.c',
  'pixels.c',
  'pointer.c',
  'screen.c',
)
