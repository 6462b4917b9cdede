project('vkdxgi', 'c', version: '1.0.0', license: 'Zlib', meson_version: '>= 1.0',
  default_options: ['c_std=c11', 'optimization=2', 'debug=false', 'warning_level=2', 'werror=true'])

cc = meson.get_compiler('c')
add_project_arguments('-Wshadow', '-Wstrict-prototypes', '-Wmissing-prototypes', '-Wvla', '-Wformat=2',
  '-Wno-unused-parameter', '-DCOBJMACROS', '-DCONST_VTABLE', '-DWIN32_LEAN_AND_MEAN', '-D_WIN32_WINNT=0x0A00',
  '-DVKDXGI_VERSION="@0@"'.format(meson.project_version()), language: 'c')

public_include = include_directories('include')
source_include = include_directories('src')
subdir('src/present/paint/font') # for the DLL and the native tests

if host_machine.system() == 'windows'
  # Only Vulkan's folders are linked into the build tree: the host's C headers must not reach the cross-build.
  vulkan_include = meson.current_build_dir() / 'vulkan-headers'
  run_command('mkdir', '-p', vulkan_include, check: true)
  foreach folder : ['vulkan', 'vk_video']
    run_command('ln', '-sfn', get_option('vulkan_headers') / folder, vulkan_include / folder, check: true)
  endforeach
  vulkan_headers = declare_dependency(
    compile_args: ['-isystem', vulkan_include, '-DVK_NO_PROTOTYPES', '-DVK_USE_PLATFORM_WIN32_KHR'])

  precompiled = meson.current_source_dir() / 'cross/precompiled.h' # for c_pch

  dist_targets = [] # what scripts/build puts beside dxgi.dll
  subdir('src')
  if not meson.is_subproject()
    subdir('examples/bars')
    subdir('examples/demo')
    subdir('tools/info')
    subdir('bench')
  endif

  # What a layer gets from dependency('vkdxgi'), with this as its subproject.
  import_library = dxgi_dll
  if host_machine.cpu_family() == 'x86' and meson.is_subproject()
    # The linker's own import library loses the suffixes that 32-bit callers use.
    dlltool = run_command(cc.cmd_array(), '-print-prog-name=dlltool', check: true).stdout().strip()
    import_library = custom_target(input: 'def/dxgi32.def', output: 'libdxgi.a',
      command: [find_program(dlltool), '--kill-at', '--input-def', '@INPUT@', '--output-lib', '@OUTPUT@'])
  endif
  vkdxgi_dep = declare_dependency(include_directories: public_include, link_with: import_library,
    compile_args: ['-isystem', vulkan_include])
  meson.override_dependency('vkdxgi', vkdxgi_dep)

  dist_targets += dxgi_dll
  dist_paths = []
  foreach target : dist_targets
    dist_paths += target.full_path()
  endforeach
  alias_target('dist-files', dist_targets)
  configure_file(output: 'dist-files.txt', command: ['echo', '\n'.join(dist_paths)], capture: true)
  if not meson.is_subproject()
    subdir('packaging')
  endif
endif

if not meson.is_subproject()
  subdir('tests')
endif
