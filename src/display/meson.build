dxgi_sources += files(
  'edid.c',
  'hud_key.c',
  'mode.c',
  'mode_match.c',
  'monitor.c',
  'monitor_owner.c',
  'recovery.c',
  'window.c',
  'window_thread.c',
)
