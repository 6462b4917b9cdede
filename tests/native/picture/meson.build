tests = {
  'font': ['present/paint/font.c'],
  'geometry': ['present/frame/geometry.c'],
  'hud': ['present/paint/hud.c'],
}
