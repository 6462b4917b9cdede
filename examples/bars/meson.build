bars_program = executable('vkdxgi-bars', 'bars.c', c_args: '-UCONST_VTABLE', include_directories: source_include,
  link_args: ['-static', '-ld3d11', '-ldxgi', '-ldcomp'])
dist_targets += bars_program
