tests = {
  'picture': {'layers': ['dxvk', 'vkd3d'], 'env': {'VKDXGI_ENABLE_HDR': '1'},
    'sources': files('filters.c', 'hud.c', 'scaling.c', 'shot.c')},
  'picture_hdr': on_standin + {'sources': standin_stage + files('shot.c'), 'env': {'VKDXGI_ENABLE_HDR': '1',
    'VKDXGI_SCALING': 'fit', 'VKDXGI_SCALING_FILTER': 'sharp', 'VKDXGI_HUD': 'version'}},
}
