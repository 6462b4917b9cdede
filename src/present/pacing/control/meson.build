dxgi_sources += files(
  'controller.c',
  'display.c',
  'limiter.c',
  'probe.c',
  'refresh.c',
  'samples.c',
  'stage.c',
)
