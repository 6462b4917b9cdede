dxgi_sources += files(
  'exports.c',
  'exports_private.c',
  'factory.c',
  'main.c',
  'media.c',
  'windows_dll.c',
)
subdir('adapter')
subdir('common')
subdir('debug')
subdir('output')
subdir('swapchain')
