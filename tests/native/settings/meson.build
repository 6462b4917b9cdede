settings_files = ['settings/games.c', 'settings/hud.c', 'settings/parse.c', 'settings/resolve.c',
  'settings/table.c', 'settings/value.c', 'base/text.c', '../tests/native/settings/settings_fake.c']

tests = {
  'settings': settings_files,
  'settings_fuzz': settings_files,
}
