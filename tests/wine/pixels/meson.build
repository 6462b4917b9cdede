pixel_pattern = files('pattern.c')

tests = {
  # DXVK 2.6 would now and then move its gamma image, with a copy that is not valid for it.
  'pixels': {'layers': ['dxvk', 'dxvk-layer', 'wined3d', 'vkd3d', 'example'], 'timeout': 240,
    'env': {'DXVK_CONFIG': 'dxvk.enableMemoryDefrag = False'},
    'sources': pixel_pattern + files('effects.c', 'formats.c', 'picture.c', 'partial.c', 'flags.c', 'windows.c',
      'indexed.c', 'gamma.c', 'example.c')},
  # A surface that another has displaced cannot be destroyed in Wine 10, so it outlives its instance.
  'showing': {'layers': ['dxvk', 'dxvk-layer', 'wined3d', 'vkd3d'], 'sources': pixel_pattern,
    'env': {'VK_LAYER_MESSAGE_ID_FILTER': 'VUID-vkDestroyInstance-instance-00629'}},
  'dpi': {'layers': ['dxvk3']}, # which brings a Wine that scales windows
}
