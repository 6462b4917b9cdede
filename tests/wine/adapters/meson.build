adapter_walk = files('walk.c')
in_dll_main_dll = shared_library('in_dll_main', 'in_dll_main.c', name_prefix: '', include_directories: source_include,
  link_args: '-static', build_by_default: false)

tests = {
  'factory': {'sources': adapter_walk, 'link': ['-ldxgi'], 'files': {'in_dll_main.dll': in_dll_main_dll}},
  'machine': on_standin + {'sources': [standin_control, adapter_walk], 'validation': false},
  'no_vulkan': {'sources': adapter_walk, 'layers': ['wined3d'], 'overrides': {'winevulkan': '', 'vulkan-1': ''}},
}
