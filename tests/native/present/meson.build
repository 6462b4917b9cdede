tests = {
  'format': ['present/frame/format.c'],
  'pacer': ['present/pacing/pacer.c'],
}
