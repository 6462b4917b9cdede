dxgi_sources += files(
  'vkd3d.c',
  'wine_device.c',
  'wine_dll.c',
  'wined3d_presenter.c',
)
