tests = {
  'swapchain_rules': ['dxgi/swapchain/rules.c'],
  'transitions': ['dxgi/swapchain/transitions.c'],
}
