# Its window is resized under a new swap chain more often than scripts/lib/validation.py excuses.
resized_all_the_time = {'VK_LAYER_MESSAGE_ID_FILTER':
  'VUID-VkSwapchainCreateInfoKHR-pNext-07781:VUID-VkSwapchainCreateInfoKHR-imageExtent-01274'}

tests = {
  'stress': {'layers': ['dxvk', 'vkd3d'], 'sources': files('calls.c', 'model.c') + visual_tree,
    'link': ['-ldcomp'], 'files': {'dcomp.dll': dcomp_dll}, 'overrides': {'dcomp': 'n'},
    'env': resized_all_the_time},
}
