wine_base = declare_dependency(dependencies: [cmocka, vulkan_headers],
  include_directories: [source_include, public_include, tests_include, include_directories('.')],
  link_args: ['-static', '-ldxguid', '-luuid', '-lgdi32', '-lntdll'])

test_options = ['optimization=1'] # it compiles sooner

# The code that all the tests share.
subdir('rig')
subdir('standin')

# What each layer needs beside a test, beyond what scripts/wine-test knows of it.
layer_files = {'example': {'example-layer.exe': example_program}}

# Each subject's meson.build sets `tests`, a table with one line for each NAME_test.c. Every key is optional:
#   layers      it runs once on each of dxvk (the default), dxvk-layer, wined3d, vkd3d, example.
#               dxvk and dxvk-layer bring dxvk3 and dxvk3-layer with them, which may also be named alone
#   dxvk3       false keeps it off DXVK 3
#   sources     more C files, files()  link       more linker arguments, such as '-ld3d11'
#   files       {'name beside the exe': a target}; may replace dxgi.dll
#   data        {'name beside the exe': a path from the top of the checkout, or 'dxvk:dxgi.dll' for DXVK's}
#   overrides   {'dll': 'n'}           env        {'NAME': 'value'}
#   timeout     seconds (120)          validation false turns Vulkan's validation layers off
#   simgpu      true runs it on the simulated GPU of tests/simgpu/, whose SIM_ variables go in env
#   quiet       true makes scripts/test run it last, when the cores are free
#   exe         the NAME of an earlier line, to run its program again in other surroundings. TEST_FILTER in env
#               picks some of its cases
subjects = [
  'adapters',
  'outputs',
  'swapchain',
  'fullscreen',
  'window',
  'pixels',
  'picture',
  'driver',
  'pacing',
  'layers',
  'process',
  'composition',
  'diagnosis',
  'stress',
]
wine_tests = {}
sources_of = {}
all_sources = []
foreach subject : subjects
  subdir(subject)
  foreach name, spec : tests
    assert(name not in wine_tests, 'two tests are named ' + name)
    wine_tests += {name: spec}
    if 'exe' not in spec
      sources_of += {name: [subject / name + '_test.c', test_main, spec.get('sources', [])]}
      all_sources += sources_of[name]
    endif
  endforeach
endforeach

# The tests' files make one target, so that they share one precompiled header. Each program links its own objects.
cases = static_library('cases', all_sources, dependencies: [wine_base, rig], c_pch: precompiled,
  override_options: test_options, build_by_default: false)

# scripts/wine-test reads the table from tests.txt, as lines of "test, key, name, value", so it needs no Meson.
manifest = []
programs = {}
foreach name, spec : wine_tests
  if 'exe' not in spec
    programs += {name: executable(name + '_test', objects: cases.extract_objects(sources_of[name]),
      dependencies: [wine_base, rig], link_args: [wrap_main] + spec.get('link', []), build_by_default: false)}
  endif
  program = programs[spec.get('exe', name)]
  rows = [['exe', '', program.full_path()], ['timeout', '', spec.get('timeout', 120).to_string()],
    ['validation', '', spec.get('validation', true).to_string()], ['dxvk3', '', spec.get('dxvk3', true).to_string()],
    ['simgpu', '', spec.get('simgpu', false).to_string()], ['quiet', '', spec.get('quiet', false).to_string()]]
  staged = {'dxgi.dll': dxgi_dll}
  foreach layer : spec.get('layers', ['dxvk'])
    rows += [['layers', layer, '']]
    staged += layer_files.get(layer, {})
  endforeach
  foreach file, source : staged + spec.get('files', {})
    rows += [['files', file, source.full_path()]]
  endforeach
  foreach key : ['data', 'overrides', 'env']
    foreach item, value : spec.get(key, {})
      rows += [[key, item, value]]
    endforeach
  endforeach
  foreach row : rows
    manifest += '\t'.join([name] + row)
  endforeach
endforeach
configure_file(output: 'tests.txt', command: ['echo', '\n'.join(manifest)], capture: true)
