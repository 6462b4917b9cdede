dcomp_exports = host_machine.cpu_family() == 'x86' ? '../../def/dcomp32.def' : '../../def/dcomp.def'

dcomp_dll = shared_library('dcomp', 'clock.c', 'device.c', 'exports.c',
  'common/geometry.c', 'common/handle.c', 'common/scene.c',
  'surface/direct2d.c', 'surface/factory.c', 'surface/renderer.c', 'surface/surface.c', 'surface/tiles.c',
  'tree/property.c', 'tree/target.c', 'tree/visual.c',
  objects: dxgi_dll.extract_objects(base_sources), name_prefix: '',
  vs_module_defs: dcomp_exports, include_directories: source_include, c_pch: precompiled, link_with: guids,
  link_args: dll_link_args)
dist_targets += dcomp_dll
