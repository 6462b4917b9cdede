visual_tree = files('tree.c')

tests = {
  'composition': {'layers': ['dxvk', 'vkd3d'], 'sources': visual_tree, 'link': ['-ldcomp'],
    'files': {'dcomp.dll': dcomp_dll}, 'overrides': {'dcomp': 'n'}},
  'surface': {'sources': visual_tree + standin_control, 'link': ['-ldcomp', '-ld2d1'], 'files': {'dcomp.dll': dcomp_dll},
    'overrides': {'dcomp': 'n'}},
  'overlay': {'layers': ['dxvk', 'vkd3d'], 'sources': visual_tree, 'link': ['-ldcomp'],
    'files': {'dcomp.dll': dcomp_dll}, 'overrides': {'dcomp': 'n'}},
  'composition_absent': {'layers': ['dxvk', 'wined3d']},
  'video': {'sources': desktop + visual_tree, 'link': ['-ldcomp'],
    'files': {'dcomp.dll': dcomp_dll, 'vkdxgi-bars.exe': bars_program}, 'overrides': {'dcomp': 'n'}},
}
