# A project of its own: copy this folder anywhere. With ARCHIVE set to the path of the unpacked release, run there:
#     ARCHIVE=$(realpath "$ARCHIVE")
#     mkdir -p headers && ln -sf /usr/include/vulkan /usr/include/vk_video headers/
#     meson setup build --cross-file "$ARCHIVE/cross/x64.ini" --pkg-config-path "$ARCHIVE/x64/lib/pkgconfig" \
#         -Dc_args="['-I$PWD/headers']"
#     ninja -C build
#     cp "$ARCHIVE/x64/dxgi.dll" build/
# It also finds vkdxgi as the subproject subprojects/vkdxgi. docs/installing.md has both ways.
project('example-layer', 'c', license: 'Zlib', meson_version: '>= 1.0',
  default_options: ['c_std=c11', 'warning_level=2'])

vkdxgi = dependency('vkdxgi', fallback: 'vkdxgi')

executable('example-layer', 'commands.c', 'device.c', 'gpu.c', 'main.c', 'texture.c', dependencies: vkdxgi,
  c_args: ['-DCOBJMACROS', '-DCONST_VTABLE', '-DVK_NO_PROTOTYPES'], link_args: ['-static', '-ldxguid'])
