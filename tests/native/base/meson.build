tests = {
  'log_limit': ['base/log_limit.c'],
}
