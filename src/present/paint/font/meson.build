# The HUD's glyphs come from DejaVu Sans Mono Bold, whose licence is docs/font-licence.txt.
font_file = get_option('hud_font')
foreach folder : ['truetype/dejavu', 'dejavu-sans-mono-fonts', 'dejavu', 'TTF', 'truetype']
  candidate = '/usr/share/fonts' / folder / 'DejaVuSansMono-Bold.ttf'
  if font_file == '' and import('fs').is_file(candidate)
    font_file = candidate
  endif
endforeach
assert(font_file != '',
  'DejaVuSansMono-Bold.ttf was not found. Install it (Debian: fonts-dejavu-core), or name it with -Dhud_font=FILE.')

font_outlines = declare_dependency(include_directories: include_directories('.'),
  sources: custom_target(input: font_file, output: 'font_outlines.h',
    command: [find_program('embed_font.py'), '@INPUT@', '@OUTPUT@']))
