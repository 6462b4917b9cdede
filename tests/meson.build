# A native build makes tests/native/; a cross build makes tests/wine/. Without cmocka neither has tests.
tests_include = include_directories('.')
test_main = files('support/main.c')
wrap_main = '-Wl,--wrap=main'

subdir('simgpu')

if host_machine.system() != 'windows'
  cmocka = dependency('cmocka', required: false, allow_fallback: false)
  if cmocka.found()
    subdir('native')
  endif
elif import('fs').exists(meson.project_source_root() / 'subprojects/packagecache/cmocka-1.1.7.tar.xz')
  cmocka = subproject('cmocka').get_variable('cmocka_dep')
  subdir('wine')
else
  message('No tests: scripts/fetch has not put cmocka in subprojects/packagecache/')
endif
