dxgi_sources += files('proton.c')
