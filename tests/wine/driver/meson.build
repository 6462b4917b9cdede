tests = {
  'driver': {'layers': ['example'], 'sources': files('poser.c') + pixel_pattern},
  'dxvk_driver': on_standin + {'env': {'DXVK_HDR': '1'}},
  'faults': on_standin + {'layers': ['dxvk', 'vkd3d', 'example']},
}
