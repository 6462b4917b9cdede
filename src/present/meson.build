dxgi_sources += files(
  'buffers.c',
  'frame_queue.c',
  'placement.c',
  'presenter.c',
  'queued_frame.c',
  'shared_window.c',
  'vulkan_presenter.c',
)
subdir('device')
subdir('frame')
subdir('pacing')
subdir('paint')
subdir('wsi')
