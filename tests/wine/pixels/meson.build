pixel_pattern = files('pattern.c')

tests = {
  # DXVK 2.6 would now and then move its gamma image, with a copy that is not valid for it.
  'pixels': {'layers': ['dxvk', 'dxvk-layer', 'wined3d', 'vkd3d', 'example'], 'timeout': 240,
    'env': {'DXVK_CONFIG': 'dxvk.enableMemoryDefrag = False'},
    'sources': pixel_pattern + files('effects.c', 'formats.c', 'picture.c', 'partial.c', 'flags.c', 'windows.c',
      'indexed.c', 'gamma.c', 'example.c')},
}
