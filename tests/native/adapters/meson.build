tests = {
  'adapter_list': ['base/text.c', 'dxgi/adapter/list.c', 'dxgi/adapter/policy.c'],
}
