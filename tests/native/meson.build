sanitizers = ['-fsanitize=address,undefined', '-fno-sanitize-recover=all', '-fno-omit-frame-pointer']
native = declare_dependency(dependencies: [cmocka, font_outlines, cc.find_library('m')], link_args: sanitizers,
  include_directories: [source_include, public_include, tests_include],
  compile_args: sanitizers + ['-g', '-O1', '-D_DEFAULT_SOURCE', '-DVK_NO_PROTOTYPES',
    '-DPROJECT_FOLDER="@0@"'.format(meson.project_source_root()), '-idirafter', get_option('wine_headers')])
log_capture = static_library('log_capture', 'log_capture.c', dependencies: native)

# Each subject's meson.build sets `tests`, a table of each NAME_test.c and the files under src/ that it tests.
subjects = [
  'base',
  'settings',
  'display',
  'adapters',
  'swapchain',
  'present',
  'pacing',
  'picture',
  'composition',
]
foreach subject : subjects
  subdir(subject)
  foreach name, tested : tests
    sources = [subject / name + '_test.c', test_main]
    foreach file : tested
      sources += meson.project_source_root() / 'src' / file
    endforeach
    test(name, executable(name + '_test', sources, dependencies: native, link_with: log_capture,
      link_args: wrap_main), timeout: 120)
  endforeach
endforeach
