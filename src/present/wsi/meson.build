dxgi_sources += files(
  'wsi_swapchain.c',
)
