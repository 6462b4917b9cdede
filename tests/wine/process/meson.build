# Stand-ins for what else lives in a game's process: a mod, Windows' own dxgi.dll and its Vulkan loader.
stand_in = {'name_prefix': '', 'include_directories': include_directories('..'),
  'link_args': ['-static', '-ldxguid', '-luuid'], 'build_by_default': false}
proxy_dll = shared_library('proxy', 'proxy.c', wrapper, kwargs: stand_in)
calling_loader = shared_library('calling_loader', 'calling_loader.c', kwargs: stand_in)
windows_dll = shared_library('windows', 'windows_dxgi.c', import('windows').compile_resources('windows_dxgi.rc'),
  kwargs: stand_in)

tests = {
  'hooks': {'sources': files('hook.c')},
  'proxy': {'layers': ['dxvk', 'wined3d'], 'files': {'dxgi.dll': proxy_dll, 'behind.dll': dxgi_dll}},
  'windows': {'layers': ['wined3d'], 'validation': false, 'overrides': {'winevulkan': '', 'vulkan-1': 'n'},
    'files': {'windows.dll': windows_dll, 'vulkan-1.dll': calling_loader}, 'data': {'dxvk.dll': 'dxvk:d3d11.dll'}},
  'dll_life': {'layers': ['dxvk', 'dxvk-layer', 'wined3d', 'vkd3d']},
}
