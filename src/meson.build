dxgi_sources = []
foreach folder : ['base', 'settings', 'display', 'window', 'vulkan', 'capture', 'present', 'layers', 'dxgi']
  subdir(folder)
endforeach

version_resource = import('windows').compile_resources(
  configure_file(input: 'version.rc.in', output: 'version.rc',
    configuration: {'VERSION': meson.project_version(), 'NUMBERS': meson.project_version().replace('.', ',')}))

dll_link_args = ['-static', '-Wl,--gc-sections', '-lntdll']
if host_machine.cpu_family() == 'x86'
  dxgi_exports = '../def/dxgi32.def'
  dll_link_args += ['-Wl,--kill-at', '-Wl,--disable-stdcall-fixup']
else
  dxgi_exports = '../def/dxgi.def'
endif

dxgi_dll = shared_library('dxgi', dxgi_sources, version_resource, name_prefix: '', vs_module_defs: dxgi_exports,
  include_directories: [source_include, public_include, shader_include],
  implicit_include_directories: false, dependencies: [vulkan_headers, font_outlines], c_pch: precompiled,
  link_with: guids, link_args: dll_link_args)

subdir('dcomp')
