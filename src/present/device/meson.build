dxgi_sources += files(
  'context.c',
  'submission.c',
)
