wine_base = declare_dependency(dependencies: [cmocka, vulkan_headers],
  include_directories: [source_include, public_include, tests_include, include_directories('.')],
  link_args: ['-static', '-ldxguid', '-luuid', '-lgdi32', '-lntdll'])

test_options = ['optimization=1'] # it compiles sooner

# The code that all the tests share.
subdir('rig')
subdir('layers')
subdir('adapters')
subdir('standin')

# What each layer needs beside a test, beyond what scripts/wine-test knows of it.
layer_files = {'example': {'example-layer.exe': example_program}}

# One line for each NAME_test.c. Every key is optional:
#   layers      it runs once on each of dxvk (the default), dxvk-layer, wined3d, vkd3d, example
#   sources     more C files           link       more linker arguments, such as '-ld3d11'
#   files       {'name beside the exe': a target}; may replace dxgi.dll
#   data        {'name beside the exe': a path from the top of the checkout, or 'dxvk:dxgi.dll' for DXVK's}
#   overrides   {'dll': 'n'}           env        {'NAME': 'value'}
#   timeout     seconds (120)          validation false turns Vulkan's validation layers off
#   exe         the NAME of an earlier line, to run its program again in other surroundings
wine_tests = {
  # Factory and adapters
  'factory': {'sources': adapter_walk, 'link': ['-ldxgi'], 'files': {'in_dll_main.dll': in_dll_main_dll}},
  'machine': on_standin + {'sources': [standin_control, adapter_walk], 'validation': false},
  'dxvk_driver': on_standin + {'env': {'DXVK_HDR': '1'}},
  'dxvk_order': on_standin,
  'faults': on_standin + {'layers': ['dxvk', 'vkd3d', 'example']},
  'no_vulkan': {'sources': adapter_walk, 'layers': ['wined3d'], 'overrides': {'winevulkan': '', 'vulkan-1': ''}},

  # Outputs
  'outputs': {'sources': ['desktop/desktop.c']},

  # Swap chains
  'swapchain': {'layers': ['dxvk', 'dxvk-layer', 'wined3d', 'vkd3d'], 'sources': files('swapchain/buffers.c',
    'swapchain/counters.c', 'swapchain/create.c', 'swapchain/misuse.c', 'swapchain/properties.c')},
  'fullscreen': {'layers': ['dxvk', 'wined3d', 'vkd3d'], 'timeout': 240, 'sources': files('fullscreen/focus.c',
    'fullscreen/modes.c', 'fullscreen/threads.c', 'fullscreen/window.c')},
  # Another thread may resize the window between asking for the surface's size and using it; no one can prevent that.
  'stress': {'layers': ['dxvk', 'vkd3d'], 'env': {'VK_LAYER_MESSAGE_ID_FILTER':
    'VUID-VkSwapchainCreateInfoKHR-pNext-07781:VUID-VkSwapchainCreateInfoKHR-imageExtent-01274'}},

  # Pixels
  # DXVK 2.6 would now and then move its gamma image, with a copy that is not valid for it.
  'pixels': {'layers': ['dxvk', 'dxvk-layer', 'wined3d', 'vkd3d', 'example'], 'timeout': 240,
    'env': {'DXVK_CONFIG': 'dxvk.enableMemoryDefrag = False'},
    'sources': ['pixels/pattern.c', 'pixels/effects.c', 'pixels/formats.c', 'pixels/picture.c', 'pixels/partial.c',
      'pixels/flags.c', 'pixels/windows.c', 'pixels/indexed.c', 'pixels/gamma.c', 'pixels/example.c']},
  'driver': {'layers': ['example'], 'sources': ['driver/poser.c', 'pixels/pattern.c']},

  # Presenting

  # Layers and exports
  'wine_layers': {'layers': ['wined3d'], 'data': {system_dxgi: 'dxvk:dxgi.dll'}},
  'wine_place': {'layers': ['wined3d'], 'overrides': {'dxgi': 'n'}},
  'wine_place_system': {'exe': 'wine_place', 'layers': ['wined3d'], 'files': {system_dxgi: dxgi_dll}},
  'wine_place_system_n': {'exe': 'wine_place', 'layers': ['wined3d'], 'files': {system_dxgi: dxgi_dll},
    'overrides': {'dxgi': 'n'}},
  'foreign_chain': {'layers': ['dxvk-layer', 'wined3d']},
  # DXVK 2.6 fails validation if it happens to move its gamma image to other memory.
  'layer_protocol': {'sources': wrapper, 'env': {'DXVK_CONFIG': 'dxvk.enableMemoryDefrag = False'}},
  # The validation layers time out on the queue that this one stalls.
  'device_flags': {'layers': ['dxvk', 'dxvk-layer', 'wined3d'], 'sources': wrapper, 'validation': false},
  'many_layers': {},
  'hooks': {'sources': files('layers/hook.c')},
  'proxy': {'layers': ['dxvk', 'wined3d'], 'files': {'dxgi.dll': proxy_dll, 'behind.dll': dxgi_dll}},
  'windows': {'layers': ['wined3d'], 'validation': false, 'overrides': {'winevulkan': '', 'vulkan-1': 'n'},
    'files': {'windows.dll': windows_dll, 'vulkan-1.dll': calling_loader}, 'data': {'dxvk.dll': 'dxvk:d3d11.dll'}},
  'dll_life': {'layers': ['dxvk', 'dxvk-layer', 'wined3d', 'vkd3d']},

  # Video, composition and capture
  'composition': {'layers': ['dxvk', 'vkd3d'], 'sources': ['desktop/tree.c'], 'link': ['-ldcomp'],
    'files': {'dcomp.dll': dcomp_dll}, 'overrides': {'dcomp': 'n'}},
  'composition_absent': {'layers': ['dxvk', 'wined3d']},
  'video': {'sources': ['desktop/desktop.c', 'desktop/tree.c'], 'link': ['-ldcomp'],
    'files': {'dcomp.dll': dcomp_dll, 'vkdxgi-bars.exe': bars_program}, 'overrides': {'dcomp': 'n'}},
  'duplication': {'layers': ['dxvk', 'wined3d'], 'sources': ['desktop/desktop.c']},

  # Settings and diagnosis
  'debug': {'layers': ['dxvk', 'wined3d']},
  'diagnosis': {},

}

# The tests' files make one target, so that they share one precompiled header. Each program links its own objects.
sources_of = {}
all_sources = []
foreach name, spec : wine_tests
  if 'exe' not in spec
    sources_of += {name: [name + '_test.c', case_filter, spec.get('sources', [])]}
    all_sources += sources_of[name]
  endif
endforeach
cases = static_library('cases', all_sources, dependencies: [wine_base, rig], c_pch: precompiled,
  override_options: test_options, build_by_default: false)

# scripts/wine-test reads the table from tests.txt, as lines of "test, key, name, value", so it needs no Meson.
manifest = []
programs = {}
foreach name, spec : wine_tests
  if 'exe' not in spec
    programs += {name: executable(name + '_test', objects: cases.extract_objects(sources_of[name]),
      dependencies: [wine_base, rig], link_args: spec.get('link', []), build_by_default: false)}
  endif
  program = programs[spec.get('exe', name)]
  rows = [['exe', '', program.full_path()], ['timeout', '', spec.get('timeout', 120).to_string()],
    ['validation', '', spec.get('validation', true).to_string()]]
  staged = {'dxgi.dll': dxgi_dll}
  foreach layer : spec.get('layers', ['dxvk'])
    rows += [['layers', layer, '']]
    staged += layer_files.get(layer, {})
  endforeach
  foreach file, source : staged + spec.get('files', {})
    rows += [['files', file, source.full_path()]]
  endforeach
  foreach key : ['data', 'overrides', 'env']
    foreach item, value : spec.get(key, {})
      rows += [[key, item, value]]
    endforeach
  endforeach
  foreach row : rows
    manifest += '\t'.join([name] + row)
  endforeach
endforeach
configure_file(output: 'tests.txt', command: ['echo', '\n'.join(manifest)], capture: true)
