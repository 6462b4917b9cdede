dxgi_sources += files(
  'frame_copy.c',
  'vkd3d.c',
  'vkd3d_markers.c',
  'wine_device.c',
  'wine_dll.c',
  'wined3d_presenter.c',
)
