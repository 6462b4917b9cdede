# The loader would unload it with each instance, and lose the timeline.
shared_module('simgpu', 'commands.c', 'device.c', 'display.c', 'loader.c', 'queue.c', 'state.c', 'swapchain.c',
  c_args: ['-D_DEFAULT_SOURCE', '-DVK_NO_PROTOTYPES'], include_directories: [source_include, tests_include],
  dependencies: [cc.find_library('m'), dependency('threads')], link_args: '-Wl,-z,nodelete',
  gnu_symbol_visibility: 'hidden', build_by_default: false)
