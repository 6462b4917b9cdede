# Apart from the rest, since it must read the system's headers itself, not precompiled.
guids = static_library('guids', 'guids.c', include_directories: [source_include, public_include],
  dependencies: vulkan_headers)

text_sources = files('text.c', 'wide.c')

dxgi_sources += text_sources + files(
  'api_call.c',
  'clock.c',
  'com.c',
  'destruction.c',
  'log.c',
  'log_limit.c',
  'module_file.c',
  'private_data.c',
  'process.c',
  'trace.c',
  'wait.c',
)
