tests = {
  'adapter_list': ['dxgi/adapter/list.c', 'dxgi/adapter/policy.c'],
}
