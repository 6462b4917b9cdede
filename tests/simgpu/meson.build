if host_machine.system() == 'windows'
  subdir('game')
elif cc.has_header('vulkan/vk_layer.h')
  subdir('layer')
endif
