dxgi_sources += files(
  'association.c',
  'buffer_refs.c',
  'global_hdr.c',
  'notification.c',
  'release_watch.c',
)
