tests = {
  'fullscreen': {'layers': ['dxvk', 'wined3d', 'vkd3d'], 'timeout': 240,
    'sources': files('focus.c', 'modes.c', 'system.c', 'threads.c', 'window.c')},
}
