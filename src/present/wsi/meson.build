dxgi_sources += files(
  'gdi.c',
  'images.c',
  'policy.c',
  'readback.c',
  'repeats.c',
  'spares.c',
  'surface.c',
  'window_watch.c',
  'wsi_swapchain.c',
)
