info_tool = executable('vkdxgi-info', 'adapters.c', 'child.c', 'findings.c', 'main.c', 'modules.c', 'report.c',
  'trial.c', '../../src/base/module_file.c',
  objects: dxgi_dll.extract_objects(settings_sources),
  include_directories: [source_include, public_include], dependencies: vulkan_headers,
  link_args: ['-static', '-municode', '-lgdi32', '-lversion'])
dist_targets += info_tool
