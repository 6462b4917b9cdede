tests = {
  'visual_geometry': ['dcomp/geometry.c'],
}
