dxgi_sources += files(
  'device.c',
  'dxvk_needs.c',
  'hdr.c',
  'instance.c',
  'instance_cache.c',
  'leftover.c',
  'loader.c',
)
