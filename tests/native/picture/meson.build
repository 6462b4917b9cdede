tests = {
  'geometry': ['present/frame/geometry.c'],
  'hud': ['present/paint/hud.c'],
}
