dxgi_sources += files(
  'association.c',
  'global_hdr.c',
  'notification.c',
)
