dxgi_sources += files(
  'frame_log.c',
  'pacer.c',
)
