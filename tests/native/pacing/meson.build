tests = {
  'limiter': ['present/pacing/control/limiter.c'],
  'statistics': ['present/pacing/statistics.c'],
  'controller': ['../tests/native/pacing/model.c', 'present/pacing/control/controller.c',
    'present/pacing/control/display.c', 'present/pacing/control/limiter.c', 'present/pacing/control/probe.c',
    'present/pacing/control/refresh.c', 'present/pacing/control/samples.c', 'present/pacing/control/stage.c'],
}
