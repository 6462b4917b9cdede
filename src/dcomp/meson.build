dcomp_exports = host_machine.cpu_family() == 'x86' ? '../../def/dcomp32.def' : '../../def/dcomp.def'

dcomp_dll = shared_library('dcomp', 'device.c', 'exports.c', 'geometry.c', 'property.c', 'scene.c', 'surface.c',
  'target.c', 'visual.c', objects: dxgi_dll.extract_objects(base_sources), name_prefix: '',
  vs_module_defs: dcomp_exports, include_directories: source_include, c_pch: precompiled, link_with: guids,
  link_args: dll_link_args)
dist_targets += dcomp_dll
