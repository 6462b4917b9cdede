dxgi_sources += files(
  'debug.c',
  'info_queue.c',
  'state.c',
  'store.c',
)
