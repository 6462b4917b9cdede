dxgi_sources += files(
  'custom.c',
  'layer_presenter.c',
  'layers.c',
)
subdir('common')
subdir('dxvk')
subdir('proton')
subdir('wine')
