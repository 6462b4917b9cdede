dxgi_sources += files(
  'frame_log.c',
  'frame_rows.c',
  'latency_object.c',
  'pacer.c',
  'statistics.c',
)
subdir('control')
