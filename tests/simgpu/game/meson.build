game_sources = files('d3d11.c', 'd3d12.c', 'game.c', '../../../src/base/clock.c')
game_links = ['-ld3d11', '-ld3d12', '-ldxgi', '-ld3dcompiler']

executable('game', 'main.c', game_sources, include_directories: [source_include, tests_include],
  link_args: ['-static', game_links, '-ldxguid', '-lntdll'], build_by_default: false)
