"""vkdxgi-info.exe, on games that are set up rightly and wrongly."""
import json
import shutil
import subprocess
import sys
import tempfile
import unittest
from contextlib import ExitStack
from pathlib import Path
from typing import Any

TOP = Path(__file__).resolve().parents[2]
sys.path.insert(0, str(TOP / "scripts"))
from lib import wine  # noqa: E402
from lib.display import hidden_display  # noqa: E402

DIST = TOP / "build/dist"
TOOL = DIST / "x64/vkdxgi-info.exe"
LAYERS = "d3d10", "d3d11", "d3d12"
# A trial on Wine's own layers takes seconds, so most cases leave those out.
WITHOUT_DIRECT3D = dict.fromkeys(LAYERS, "")


class InfoTest(unittest.TestCase):
    display: str
    prefix: Path

    @classmethod
    def setUpClass(cls) -> None:
        stack = ExitStack()
        cls.addClassCleanup(stack.close)
        cls.display = stack.enter_context(hidden_display())
        cls.prefix = stack.enter_context(wine.fresh_prefix())

    def setUp(self) -> None:
        self.folder = Path(tempfile.mkdtemp(prefix="Pokémon [été] ", dir=self.prefix / "drive_c"))
        self.game = self.folder / "my game.exe"
        shutil.copy(TOOL, self.game)  # any 64-bit program would do

    def run_tool(self, overrides: dict[str, str], *words: str, **variables: str) -> tuple[int | None, str]:
        env = wine.environment(self.prefix, self.display, overrides) | {"LC_ALL": "C.UTF-8"} | variables
        # Wine's own word on a crash goes to the standard error stream, and would break the JSON.
        quiet = ["sh", "-c", 'exec "$@" 2>/dev/null', "sh"] if "--json" in words else []
        return wine.run_logged([*quiet, "wine", str(TOOL), *words], env, self.prefix, 600)

    def diagnose(self, overrides: dict[str, str], **variables: str) -> Any:
        code, output = self.run_tool(overrides, "--json", f"C:\\{self.folder.name}\\{self.game.name}", **variables)
        report = json.loads(output)
        self.assertEqual(code, 1 if report["problems"] else 0)
        return report

    def assert_problem(self, report: Any, words: str) -> None:
        self.assertIn(words, "\n".join(report["problems"]))

    def assert_only_problem(self, report: Any, words: str) -> None:
        self.assert_problem(report, words)
        self.assertEqual(report["problems"][1:], [])
        self.assertEqual(report["verdict"], "1 problem")

    def test_a_game_with_an_override_of_its_own_is_seen_as_it_would_run(self) -> None:
        shutil.copy(DIST / "x64/dxgi.dll", self.folder)
        overrides = wine.stage_layer("dxvk", self.folder)
        key = r"HKCU\Software\Wine\AppDefaults\my game.exe\DllOverrides"
        wine.run_logged(["wine", "reg", "add", key, "/v", "dxgi", "/d", "native,builtin", "/f"],
                        wine.environment(self.prefix, self.display, {}), self.prefix, 600)
        (self.folder / "vkdxgi.conf").write_text("frameLog = a.csv\n[my game.exe]\ncustomDeviceDesc = 'A \"β\" GPU'")
        self.addCleanup(subprocess.run, ["wine", "reg", "delete", key, "/f"], stdout=subprocess.DEVNULL,
                        stderr=subprocess.DEVNULL, env=wine.environment(self.prefix, self.display, {}))
        home = Path(tempfile.mkdtemp(dir=self.prefix))
        (home / ".config/vkdxgi").mkdir(parents=True)
        (home / ".config/vkdxgi/vkdxgi.conf").write_text("[my game]\ncustom_device_id = 1234")
        before = sorted(self.folder.iterdir())

        report = self.diagnose(overrides, DXVK_FRAME_RATE="500", HOME=str(home), XDG_CONFIG_HOME="")
        self.assertEqual(report["problems"], [])
        self.assertEqual(report["format"], 1)
        self.assertEqual(report["verdict"], "vkdxgi is in use, and no problem was found")
        self.assertEqual([module["maker"] for module in report["modules"].values()], ["vkdxgi", "DXVK", "DXVK", "Wine"])
        self.assertEqual(report["modules"]["dxgi"]["path"], f"C:\\{self.folder.name}\\dxgi.dll")
        self.assertEqual(report["settings"]["maxFrameRate"], {"value": "500", "source": "DXVK_FRAME_RATE"})
        self.assertTrue(report["settings"]["customDeviceDesc"]["source"].endswith("\\vkdxgi.conf:3"))
        first = report["dxgi"]["adapters"][0]
        self.assertEqual(first["name"], 'A "β" GPU')
        self.assertEqual(first["pci_id"].split(":")[1], "1234")
        self.assertEqual([output["area"] for output in first["outputs"]], ["1920x1080+0+0", "1920x1080+1920+0"])
        self.assertIn("1920x1080@60", first["outputs"][0]["modes"])
        self.assertEqual(len(report["dxgi"]["minimum_power_order"]), len(report["dxgi"]["adapters"]))
        self.assertEqual([report[layer]["result"] for layer in LAYERS], ["shown"] * 3)
        self.assertEqual(sorted(self.folder.iterdir()), before)
        self.assertEqual(list(self.prefix.glob("drive_c/users/**/vkdxgi-info-*")), [])

    def test_a_missing_override_and_a_wrong_setting_are_named(self) -> None:
        shutil.copy(DIST / "x64/dxgi.dll", self.folder)
        (self.folder / "vkdxgi.conf").write_text("\nhud = perhaps")
        code, text = self.run_tool({"dxgi": "b"} | WITHOUT_DIRECT3D, str(self.game))
        self.assertEqual(code, 1)
        self.assertIn("  dxgi:\n    loaded: true\n    maker: Wine\n", text)
        self.assertRegex(text, r"(?m)^verdict: 2 problems\n\nproblems:\n(  - .*\n){2}\nnotes:")
        self.assertIn("WINEDLLOVERRIDES=dxgi=n,b", text.split("\nversion:")[0])
        self.assertIn('vkdxgi.conf:2: hud cannot be "perhaps"', text)

    def test_a_dll_of_the_wrong_bitness_is_named(self) -> None:
        shutil.copy(DIST / "x32/dxgi.dll", self.folder)
        report = self.diagnose({"dxgi": "n"} | WITHOUT_DIRECT3D)
        self.assertFalse(report["modules"]["dxgi"]["loaded"])
        self.assert_only_problem(report, "is a 32-bit DLL, but the game is 64-bit")

    def test_a_crash_is_a_finding(self) -> None:
        """Wine's d3d11 ends the process on DXVK's dxgi.dll."""
        shutil.copy(wine.dxvk_file("dxgi.dll"), self.folder / "dxgi.dll")
        report = self.diagnose({"dxgi": "n", "d3d10": "", "d3d12": ""})
        self.assertIn("crashed", report["d3d11"]["died"])
        self.assertEqual(report["d3d12"]["result"], "no DLL")
        self.assert_only_problem(report, "not vkdxgi's (it is: DXVK)")

    def test_a_missing_vulkan_driver_is_named(self) -> None:
        shutil.copy(DIST / "x64/dxgi.dll", self.folder)
        overrides = wine.stage_layer("dxvk", self.folder) | {"dxgi": "n"}
        report = self.diagnose(overrides, VK_ICD_FILENAMES=str(self.folder / "none.json"))
        self.assert_only_problem(report, "Install your GPU's 64-bit Vulkan driver")

    def test_a_missing_display_is_named(self) -> None:
        shutil.copy(DIST / "x64/dxgi.dll", self.folder)
        wine.stop_wine(self.prefix)  # its desktop process has the display
        self.addCleanup(wine.stop_wine, self.prefix)
        self.assert_only_problem(self.diagnose({"dxgi": "n"} | WITHOUT_DIRECT3D, DISPLAY=""), "reach your display")

    def test_dxvk_in_the_system_folder_without_its_override_is_named(self) -> None:
        shutil.copy(DIST / "x64/dxgi.dll", self.folder)
        for name in "d3d10core.dll", "d3d11.dll":
            path = self.prefix / "drive_c/windows/system32" / name
            self.addCleanup(path.write_bytes, path.read_bytes())
            shutil.copyfile(wine.dxvk_file(name), path)
        report = self.diagnose({"dxgi": "n", "d3d10": ""})
        self.assertEqual(report["modules"]["d3d11"]["maker"], "Wine")
        self.assert_only_problem(report, "(DXVK) in the system folder, since nothing overrides it")

    def test_a_mod_that_loads_ours_is_no_problem(self) -> None:
        mod = TOP / "build/x64/tests/wine/process/proxy.dll"
        if not mod.exists():
            subprocess.run(["ninja", "-C", TOP / "build/x64", mod.relative_to(TOP / "build/x64")], check=True)
        shutil.copy(mod, self.folder / "dxgi.dll")
        shutil.copy(DIST / "x64/dxgi.dll", self.folder / "behind.dll")
        report = self.diagnose({"dxgi": "n"} | WITHOUT_DIRECT3D)
        self.assertIn("loads vkdxgi behind it", "\n".join(report["notes"]))
        self.assertNotIn("dxgi.dll", "\n".join(report["problems"]))

    def test_wrong_arguments_are_explained(self) -> None:
        for words, answer in ((["--jsn"], "Usage"), (["gone.exe"], "gone.exe is missing"),
                              ([str(DIST / "x32/vkdxgi-info.exe")], "use the vkdxgi-info.exe in x32/")):
            code, text = self.run_tool({}, *words)
            self.assertEqual(code, 2)
            self.assertIn(answer, text)


if __name__ == "__main__":
    unittest.main()
