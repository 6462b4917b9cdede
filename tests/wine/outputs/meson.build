desktop = files('desktop.c')

tests = {
  'outputs': {'sources': desktop},
  'duplication': {'layers': ['dxvk', 'wined3d'], 'sources': desktop},
}
