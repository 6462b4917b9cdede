dxgi_sources += files(
  'back_buffers.c',
  'dxvk.c',
  'empty_window.c',
  'frame_end.c',
  'submit_order.c',
)
