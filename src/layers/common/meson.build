dxgi_sources += files(
  'd3d11.c',
  'delegated.c',
  'surface_factory.c',
)
