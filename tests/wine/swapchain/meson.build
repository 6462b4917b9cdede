tests = {
  'swapchain': {'layers': ['dxvk', 'dxvk-layer', 'wined3d', 'vkd3d'],
    'sources': files('buffers.c', 'counters.c', 'create.c', 'lifetime.c', 'misuse.c', 'properties.c')},
}
