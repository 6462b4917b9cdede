dxgi_sources += files(
  'adapter.c',
  'list.c',
  'memory.c',
  'policy.c',
  'snapshot.c',
)
