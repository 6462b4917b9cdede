tests = {
  'format': ['present/frame/format.c'],
  'wsi_policy': ['present/wsi/policy.c', 'present/wsi/repeats.c'],
}
