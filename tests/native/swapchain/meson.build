tests = {
  'swapchain_rules': ['dxgi/swapchain/rules.c'],
}
