executable('show', 'show.c', link_args: ['-static', '-ld3d11', '-ldxgi', '-ldxguid', '-lgdi32'], build_by_default: false)
