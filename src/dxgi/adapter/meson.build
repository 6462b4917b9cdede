dxgi_sources += files(
  'adapter.c',
  'dxvk_release.c',
  'list.c',
  'memory.c',
  'policy.c',
  'snapshot.c',
)
