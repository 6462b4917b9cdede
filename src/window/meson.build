dxgi_sources += files(
  'hud_key.c',
  'import_patch.c',
  'place_guard.c',
  'pointer_map.c',
  'virtual_layout.c',
  'virtual_pointer.c',
  'virtual_procedure.c',
  'virtual_user32.c',
  'virtual_window.c',
  'window.c',
  'window_thread.c',
)
