tests = {
  'format': ['present/frame/format.c'],
  'pacer': ['present/pacing/pacer.c'],
  'wsi_policy': ['present/wsi/policy.c', 'present/wsi/repeats.c'],
}
