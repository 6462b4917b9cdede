executable('bench', 'd3d11.c', 'd3d12.c', 'duplication.c', 'dxgi.c', 'main.c', 'measure.c', 'usage.c', 'vulkan.c',
  'window.c', '../src/base/clock.c', '../tests/support/imports.c',
  include_directories: [source_include, include_directories('../tests')], dependencies: vulkan_headers,
  link_args: ['-static', '-ldxgi', '-ldxguid', '-lgdi32', '-lntdll'], build_by_default: false)
subdir('upscale')
