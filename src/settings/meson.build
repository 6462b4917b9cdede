# The info tool reads the settings with the same code.
reading_sources = files(
  'games.c',
  'host.c',
  'hud.c',
  'parse.c',
  'resolve.c',
  'table.c',
  'value.c',
)
settings_sources = reading_sources + text_sources

dxgi_sources += reading_sources + files('settings.c')
base_sources = dxgi_sources # dcomp.dll links them too
dxgi_sources += files('watch.c')
