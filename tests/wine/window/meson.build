late_dll = shared_library('late', 'late.c', name_prefix: '', override_options: test_options, build_by_default: false)

tests = {
  'borderless': {'layers': ['dxvk', 'dxvk-layer', 'vkd3d', 'wined3d'], 'dxvk3': false, 'sources': files('player.c'),
    'files': {'late.dll': late_dll}, 'env': {'VKDXGI_DISPLAY_MODE': 'borderless'}},
  'windowed': {'dxvk3': false, 'sources': files('player.c'),
    'env': {'VKDXGI_DISPLAY_MODE': 'windowed'}},
  'monitor': {'dxvk3': false, 'sources': files('player.c')},
}
