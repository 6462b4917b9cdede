tests = {
  'visual_geometry': ['dcomp/common/geometry.c'],
}
