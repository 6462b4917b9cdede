"""The rules of the source tree, on small made-up trees."""
import sys
import unittest
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[2] / "scripts"))
from lib import structure  # noqa: E402

ORDER = ["src/top", "src/top/inner", "src/base"]
HEADERS = {"src/top/a.h": "", "src/top/inner/b.h": "", "src/base/c.h": ""}


def includes(file, text):
    return structure.upward_includes(ORDER, HEADERS | {file: text})


def circles(**files):
    """Each file is given as "what it defines: what it uses"."""
    return structure.call_circles({name: tuple(set(part.split()) for part in text.split(":"))
                                   for name, text in files.items()})


class IncludeTest(unittest.TestCase):
    def test_a_file_may_include_its_own_folder_and_those_below(self):
        text = '#include "a.h"\n#include "top/inner/b.h"\n#include "base/c.h"\n#include "generated.h"\n'
        self.assertEqual(includes("src/top/a.c", text), [])

    def test_an_include_from_above_is_found_however_it_is_spelt(self):
        for line in '#include "top/a.h"', '#include "../top/a.h"', '  #  include "top/a.h" /* why */':
            self.assertEqual(includes("src/base/c.h", f"#pragma once\n{line}\n"),
                             ["src/base/c.h includes src/top/a.h, whose folder is above its own"])

    def test_an_inner_folder_has_a_place_of_its_own(self):
        self.assertTrue(includes("src/top/inner/b.c", '#include "top/a.h"'))

    def test_a_folder_must_be_in_the_table(self):
        self.assertEqual(includes("src/new/d.c", ""), ["src/new/ is not in the table of docs/architecture.md"])

    def test_the_order_is_read_from_the_table(self):
        table = "| Folder | Job |\n|---|---|\n| `src/top/` | `src/other/` |\n| `src/top/inner/` | |\n| `tools/` | |"
        self.assertEqual(structure.FOLDER_ROW.findall(table), ORDER[:2])


class CircleTest(unittest.TestCase):
    def test_two_ways_to_one_file_are_no_circle(self):
        self.assertEqual(circles(a="f: g h", b="g: i", c="h: i malloc", d="i:"), [])

    def test_two_files_that_call_each_other(self):
        [fault] = circles(a="f: g", b="g: f")
        self.assertCountEqual(fault.split("; "), ["a uses g of b", "b uses f of a"])

    def test_a_long_circle_is_named_without_what_hangs_on_it(self):
        [fault] = circles(main="main: f", a="f f2: g leaf", b="g: h", c="h: f2", d="leaf:")
        self.assertCountEqual(fault.split("; "), ["a uses g of b", "b uses h of c", "c uses f2 of a"])


class FolderTest(unittest.TestCase):
    def test_sixteen_sources_fit_with_their_headers_and_subfolders(self):
        files = [f"src/a/{name}{n}.{suffix}" for n in range(16) for name in ("", "b/") for suffix in "ch"]
        self.assertEqual(structure.crowded_folders(files), [])
        self.assertEqual(structure.crowded_folders([*files, "src/a/more.py"]),
                         ["src/a/ has 17 source files; the most is 16"])


if __name__ == "__main__":
    unittest.main()
