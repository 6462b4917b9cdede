tests = {
  'stress': {'layers': ['dxvk', 'vkd3d'], 'sources': files('calls.c', 'model.c') + visual_tree,
    'link': ['-ldcomp'], 'files': {'dcomp.dll': dcomp_dll}, 'overrides': {'dcomp': 'n'},
    'env': resized_by_others},
}
