dxgi_sources += files(
  'd3d11.c',
  'd3d12.c',
  'delegated.c',
  'detach.c',
  'empty_window.c',
  'features.c',
  'feedback.c',
  'keeper.c',
  'low_latency.c',
  'marker.c',
  'surface_factory.c',
)
