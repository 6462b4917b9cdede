"""What scripts/build leaves in build/dist/: small, versioned, and needing nothing that Windows lacks."""
import re
import subprocess
import unittest
from pathlib import Path

DIST = Path(__file__).resolve().parents[2] / "build/dist"
FORMATS = {"x64": "pei-x86-64", "x32": "pei-i386"}
SIZE_LIMIT = 512_000
# Vulkan and Direct3D are not among them: the DLLs must load on a machine that has neither.
SYSTEM_DLLS = {"advapi32", "gdi32", "kernel32", "msvcrt", "ntdll", "setupapi", "user32", "version"}
DIRECT3D_DLLS = {"d3d11", "d3d12", "d3dcompiler_47", "dcomp", "dxgi"}


def objdump(*arguments: str | Path) -> str:
    return subprocess.check_output(["x86_64-w64-mingw32-objdump", *arguments], text=True)


class DistTest(unittest.TestCase):
    def test_the_64_bit_dll_is_at_most_512_kb(self) -> None:
        self.assertLessEqual((DIST / "x64/dxgi.dll").stat().st_size, SIZE_LIMIT)

    def test_each_file_is_stripped_and_fits_its_folder(self) -> None:
        for arch, file_format in FORMATS.items():
            for file in {DIST / arch / "dxgi.dll", *(DIST / arch).iterdir()}:
                self.assertRegex(objdump("-t", file), rf"file format {file_format}\s+SYMBOL TABLE:\s+no symbols")

    def test_only_the_systems_dlls_are_imported(self) -> None:
        for file in DIST.glob("*/*"):
            imports = set(re.findall(r"dll name: (\S+)\.dll", objdump("-p", file).lower()))
            self.assertIn("kernel32", imports, file)
            self.assertEqual(imports - SYSTEM_DLLS - (DIRECT3D_DLLS if file.suffix == ".exe" else set()), set(), file)

    def test_the_version_resource_names_the_release(self) -> None:
        version = re.findall(r" version: '(.+?)'", (DIST.parents[1] / "meson.build").read_text())[0]
        for arch in FORMATS:
            image = (DIST / arch / "dxgi.dll").read_bytes()
            for text in "VS_VERSION_INFO", "ProductName\0\0vkdxgi", f"ProductVersion\0{version}\0":
                self.assertTrue(text.encode("utf-16-le") in image, f"{arch} lacks {text!r}")


if __name__ == "__main__":
    unittest.main()
