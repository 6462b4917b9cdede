tests = {
  'capture': ['capture/damage.c', 'capture/pixels.c'],
  'edid': ['display/edid.c'],
  'mode_match': ['display/mode_match.c'],
  'pointer_map': ['window/pointer_map.c'],
}
