dxgi_sources += files(
  'edid.c',
  'mode.c',
  'mode_match.c',
  'monitor.c',
  'monitor_choice.c',
  'monitor_owner.c',
  'recovery.c',
)
