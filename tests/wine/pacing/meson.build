# The simulated GPU's own Vulkan calls are fit only for lavapipe, and the validation layers would be under it.
simulated = {'simgpu': true, 'quiet': true, 'validation': false, 'dxvk3': false, 'link': game_links, 'timeout': 180}
simulated_env = {'SIM_SHARE': 'simgpu.state', 'LP_NUM_THREADS': '0', 'VKDXGI_CONFIG_FILE': 'pacing.conf',
  'VKDXGI_LOG_FILE': 'pacing.log', 'VKDXGI_LOG_LEVEL': 'info'}
simulated += {'env': simulated_env, 'sources': files('player.c') + game_sources}

tests = {
  'pacing': simulated + {'layers': ['dxvk', 'dxvk3', 'dxvk-layer', 'vkd3d']},
  'no_wait': simulated + {'layers': ['dxvk3', 'vkd3d'], 'env': simulated_env + {'SIM_WAIT': '0'}},
  'turns': simulated + {'layers': ['dxvk']},
  'timing': simulated + {'layers': ['dxvk'], 'env': simulated_env + {'VKDXGI_FRAME_LOG': 'frames.csv'}},
  # The presenter's path for GPUs, on the real window system and under the validation layers.
  'pixels_on_gpu': {'exe': 'pixels', 'simgpu': true, 'layers': ['dxvk', 'vkd3d'],
    'env': {'SIM_TYPE_ONLY': '1', 'TEST_FILTER': 'basic_*'}},
}
