tests = {
  'debug': {'layers': ['dxvk', 'wined3d']},
  'diagnosis': {},
  'settings': {},
}
