tests = {
  'stress': {'layers': ['dxvk', 'vkd3d'], 'sources': files('calls.c', 'model.c') + visual_tree,
    'link': ['-ldcomp'], 'files': {'dcomp.dll': dcomp_dll}, 'overrides': {'dcomp': 'n'},
    # Another thread may resize the window between asking for the surface's size and using it; no one can prevent that.
    'env': {'VK_LAYER_MESSAGE_ID_FILTER':
      'VUID-VkSwapchainCreateInfoKHR-pNext-07781:VUID-VkSwapchainCreateInfoKHR-imageExtent-01274'}},
}
