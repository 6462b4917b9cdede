settings_files = ['settings/games.c', 'settings/hud.c', 'settings/parse.c', 'settings/resolve.c',
  'settings/table.c', 'settings/value.c', 'base/text.c', '../tests/native/settings_fake.c']

# NAME_test.c, and the files under src/ that it tests.
native_tests = {
  # Settings and log
  'log_limit': ['base/log_limit.c'],
  'settings': settings_files,
  'settings_fuzz': settings_files,

  # Monitors and modes
  'edid': ['display/edid.c'],
  'mode_match': ['display/mode_match.c'],

  # Adapters
  'adapter_list': ['dxgi/adapter/list.c', 'dxgi/adapter/policy.c'],

  # Presenting
  'format': ['present/frame/format.c'],
  'geometry': ['present/frame/geometry.c'],
  'hud': ['present/paint/hud.c'],
  'pacer': ['present/pacing/pacer.c'],

  # Swap chains
  'swapchain_rules': ['dxgi/swapchain/rules.c'],

  # Layers

  # Video and capture
  'capture': ['capture/damage.c', 'capture/pixels.c'],
  'visual_geometry': ['dcomp/geometry.c'],

}

sanitizers = ['-fsanitize=address,undefined', '-fno-sanitize-recover=all', '-fno-omit-frame-pointer']
native = declare_dependency(dependencies: [cmocka, cc.find_library('m')], link_args: sanitizers,
  include_directories: [source_include, public_include, tests_include],
  compile_args: sanitizers + ['-g', '-O1', '-D_DEFAULT_SOURCE', '-DVK_NO_PROTOTYPES',
    '-DPROJECT_FOLDER="@0@"'.format(meson.project_source_root()), '-idirafter', get_option('wine_headers')])
log_capture = static_library('log_capture', 'log_capture.c', dependencies: native)

foreach name, tested : native_tests
  sources = [name + '_test.c', case_filter]
  foreach file : tested
    sources += meson.project_source_root() / 'src' / file
  endforeach
  test(name, executable(name + '_test', sources, dependencies: native, link_with: log_capture), timeout: 120)
endforeach
