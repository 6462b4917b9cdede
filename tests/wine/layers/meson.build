wrapper = files('wrapper.c')
system_dxgi = '../windows/system32/dxgi.dll'

tests = {
  'dxvk_order': on_standin,
  'dxvk_interop': {'sources': wrapper},
  'd3d12_order': on_standin + {'layers': ['vkd3d']},
  'wine_layers': {'layers': ['wined3d'], 'data': {system_dxgi: 'dxvk:dxgi.dll'}},
  'wine_place': {'layers': ['wined3d'], 'overrides': {'dxgi': 'n'}},
  'wine_place_system': {'exe': 'wine_place', 'layers': ['wined3d'], 'files': {system_dxgi: dxgi_dll}},
  'wine_place_system_n': {'exe': 'wine_place', 'layers': ['wined3d'], 'files': {system_dxgi: dxgi_dll},
    'overrides': {'dxgi': 'n'}},
  'foreign_chain': {'layers': ['dxvk-layer', 'wined3d']},
  # DXVK 2.6 fails validation if it happens to move its gamma image to other memory.
  'layer_protocol': {'sources': wrapper,
    'env': {'TEST_ANY_PRESENTER': '1', 'DXVK_CONFIG': 'dxvk.enableMemoryDefrag = False'}},
  # The validation layers time out on the queue that this one stalls.
  'device_flags': {'layers': ['dxvk', 'dxvk-layer', 'wined3d'], 'sources': wrapper, 'validation': false},
  'many_layers': {},
}
