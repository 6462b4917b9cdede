dxgi_sources += files(
  'format.c',
  'geometry.c',
)
