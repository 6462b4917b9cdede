# examples/layer is a project of its own, so its files are named again here.
example_folder = meson.project_source_root() / 'examples/layer'
example_layer = static_library('example', example_folder / 'commands.c', example_folder / 'device.c',
  example_folder / 'gpu.c', example_folder / 'texture.c',
  include_directories: public_include, dependencies: vulkan_headers, build_by_default: false)
example_program = executable('example-layer', example_folder / 'main.c', link_with: example_layer,
  include_directories: public_include, dependencies: vulkan_headers, link_args: ['-static', '-ldxgi', '-ldxguid'],
  build_by_default: false)

example_include = include_directories('../../../examples/layer')
rig_guids = static_library('rig_guids', 'guids.c', build_by_default: false)
rig_library = static_library('rig', 'assert.c', 'color.c', 'd3d11.c', 'd3d12.c', 'device.c', 'example.c',
  'fixture.c', 'host.c', 'process.c', 'window.c', '../../support/imports.c',
  include_directories: example_include, dependencies: wine_base, link_with: [example_layer, rig_guids],
  c_pch: precompiled, override_options: test_options, build_by_default: false)
rig = declare_dependency(link_with: rig_library, include_directories: example_include)
