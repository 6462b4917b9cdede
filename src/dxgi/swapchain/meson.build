dxgi_sources += files(
  'composition.c',
  'create.c',
  'decode.c',
  'device_query.c',
  'fullscreen.c',
  'present.c',
  'resize.c',
  'rules.c',
  'swapchain.c',
  'watchdog.c',
)
