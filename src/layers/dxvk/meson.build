dxgi_sources += files(
  'back_buffers.c',
  'dxvk.c',
  'frame_end.c',
  'submit_order.c',
  'version.c',
)
