glslang = find_program('glslangValidator', 'glslang')
shader_modules = []
foreach name, arguments : {
  'vertex': files('picture.vert'),
  'image': files('picture.frag'),
  'video': ['-DVIDEO', files('picture.frag')],
  'hud': files('hud.frag'),
}
  shader_modules += custom_target(output: name + '.spv', depend_files: files('picture.glsl', 'sharp.glsl'),
    command: [glslang, '--quiet', '-V', '-o', '@OUTPUT@', arguments])
endforeach

dxgi_sources += custom_target(input: shader_modules, output: 'picture_shaders.h',
  command: [find_program('embed.py'), find_program('spirv-cross'), '@OUTPUT@', '@INPUT@'])
shader_include = include_directories('.')
