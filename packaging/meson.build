# What `meson install` installs. The Windows files have a folder of their own, laid out as in the release archive: a
# native build must not find their pkg-config file, and a cross-build must not be given the host's include folder.
home = get_option('libdir') / 'vkdxgi'
arch = host_machine.cpu_family() == 'x86' ? 'x32' : 'x64'

built = []
foreach target : dist_targets
  built += custom_target(input: target, output: '@PLAINNAME@', install: true, install_dir: home / arch,
    command: get_option('debug') ? ['cp', '@INPUT@', '@OUTPUT@'] : [find_program('strip'), '-o', '@OUTPUT@', '@INPUT@'])
endforeach

# The linker's own import libraries lose the suffixes that 32-bit callers use.
dlltool = find_program(run_command(cc.cmd_array(), '-print-prog-name=dlltool', check: true).stdout().strip())
foreach dll : ['dxgi', 'dcomp']
  built += custom_target(input: '../def' / dll + (arch == 'x32' ? '32.def' : '.def'), output: f'lib@dll@.dll.a',
    command: [dlltool, '--kill-at', '--input-def', '@INPUT@', '--output-lib', '@OUTPUT@'],
    install: true, install_dir: home / arch / 'lib')
endforeach

configure_file(input: 'vkdxgi.pc.in', output: 'vkdxgi.pc', install_dir: home / arch / 'lib/pkgconfig',
  configuration: {'VERSION': meson.project_version(), 'ARCH': arch})
install_subdir('../include', install_dir: home)
install_data(f'../cross/@arch@.ini', install_dir: home / 'cross')

built += custom_target(output: 'vkdxgi', build_always_stale: true, install: true, install_dir: get_option('bindir'),
  command: [find_program('../tools/bundle.py'), '@OUTPUT@', '--bindir', get_option('prefix') / get_option('bindir'),
    '--files', get_option('prefix') / home])
install_man('vkdxgi.1')
alias_target('installed-files', built)

manual = get_option('datadir') / 'doc/vkdxgi'
install_data('../LICENSE', '../README.md', '../vkdxgi.conf', install_dir: manual)
install_subdir('../docs', install_dir: manual)
install_subdir('../examples/layer', install_dir: manual / 'examples')
