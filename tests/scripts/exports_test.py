"""Both builds' export tables, and what overlays need of their code. Run scripts/build first."""
import functools
import re
import subprocess
import unittest
from pathlib import Path

TOP = Path(__file__).resolve().parents[2]
EXPORTS = {name: int(count) for name, count in
           re.findall(r"X\((\w+), (\d)\)", (TOP / "tests/wine/process/exports.h").read_text())}
TRIPLETS = {"x64": "x86_64-w64-mingw32", "x32": "i686-w64-mingw32"}
# The instruction with which each method and export begins, for a hook to move.
PROLOGUES = {"x64": "48 8d a4 24 00 00 00", "x32": "8b ff"}


@functools.cache
def tool(arch, name, *arguments, file="src/dxgi.dll"):
    return subprocess.check_output([f"{TRIPLETS[arch]}-{name}", *arguments, TOP / "build" / arch / file], text=True)


def export_table(arch, file="src/dxgi.dll"):
    """Each exported name, and its address."""
    text = tool(arch, "objdump", "-p", file=file)
    base = int(re.search(r"^ImageBase\s+(\w+)", text, re.M)[1], 16)
    offsets = dict(re.findall(r"\[ *(\d+)\] \+base\[ *\d+\] +(\w+) Export RVA", text))
    names = text.partition("[Ordinal/Name Pointer] Table")[2].partition("\n\n")[0]
    return {name: base + int(offsets[index], 16) for index, name in re.findall(r"\[ *(\d+)\].* (\S+)$", names, re.M)}


class ExportsTest(unittest.TestCase):
    def test_each_build_has_just_the_twenty_exports_undecorated(self):
        self.assertEqual(len(EXPORTS), 20)
        for arch in TRIPLETS:
            table = export_table(arch, f"../dist/{arch}/dxgi.dll")
            self.assertCountEqual(table, EXPORTS, arch)
            self.assertEqual(len(set(table.values())), len(table), f"{arch} has exports that were merged")

    def test_each_32_bit_export_takes_its_arguments_off_the_stack(self):
        """The compiler puts the size of a function's arguments in its symbol."""
        symbols = {name: int(address, 16) for address, name in re.findall(r"^(\w+) T (\S+)", tool("x32", "nm"), re.M)}
        for name, address in export_table("x32").items():
            self.assertEqual(symbols.get(f"_{name}@{4 * EXPORTS[name]}"), address, name)

    def test_no_method_or_export_is_called_directly(self):
        for arch, prologue in PROLOGUES.items():
            code = tool(arch, "objdump", "-d")
            hookable = set(re.findall(rf"^\w+ <(\S+)>:\n *\w+:\t{prologue} ", code, re.M))
            exported = {name.strip("_").partition("@")[0] for name in hookable} & set(EXPORTS)
            self.assertCountEqual(exported, EXPORTS, arch)
            self.assertGreater(len(hookable), 150, arch)
            self.assertFalse(hookable & set(re.findall(r"\t(?:call|j\w+) +\w+ <([^+>]+)>", code)), arch)


if __name__ == "__main__":
    unittest.main()
