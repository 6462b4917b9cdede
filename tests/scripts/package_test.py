"""The release, used from outside the checkout as a player and a layer's author would."""
import contextlib
import hashlib
import os
import re
import shutil
import subprocess
import sys
import tempfile
import textwrap
import time
import unittest
from collections.abc import Iterator
from pathlib import Path

TOP = Path(__file__).resolve().parents[2]
sys.path.insert(0, str(TOP / "scripts"))
from lib import demo, linters, screen, wine  # noqa: E402
from lib.display import hidden_display  # noqa: E402

STAND_INS = Path(__file__).resolve().with_name("stand-ins")


def run(*command: str | Path, folder: Path = TOP, env: dict[str, str] | None = None) -> str:
    result = subprocess.run(command, cwd=folder, env=env, text=True, stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
    if result.returncode:
        raise AssertionError(f"{command} failed:\n{result.stdout}")
    return result.stdout


def state(game: Path, prefix: Path) -> dict[Path, str]:
    """The game's files and the system folder's. Most of those are links."""
    return {path: os.readlink(path) if path.is_symlink() else hashlib.sha256(path.read_bytes()).hexdigest()
            for folder in (game, prefix / "drive_c/windows/system32") for path in folder.iterdir() if path.is_file()}


class PackageTest(unittest.TestCase):
    scratch: Path
    release: Path

    @classmethod
    def setUpClass(cls) -> None:
        cls.scratch = Path(tempfile.mkdtemp(prefix="vkdxgi-package-"))
        cls.addClassCleanup(shutil.rmtree, cls.scratch)
        archive = Path(run("scripts/package").splitlines()[-1])
        run("tar", "-xf", archive, folder=cls.scratch)
        cls.release = cls.scratch / archive.name.removesuffix(".tar.gz")
        cls.installed, cls.headers = cls.scratch / "installed", cls.scratch / "headers"
        run("meson", "install", "-C", "build/x64", "--no-rebuild", "--destdir", cls.installed)
        cls.headers.mkdir()
        for name in "vulkan", "vk_video":
            os.symlink(f"/usr/include/{name}", cls.headers / name)

    def test_the_archive_is_complete(self) -> None:
        for_each = ["dxgi.dll", "dcomp.dll", "vkdxgi-info.exe", "lib/libdxgi.dll.a", "lib/libdcomp.dll.a",
                    "lib/pkgconfig/vkdxgi.pc"]
        names = ["vkdxgi", "vkdxgi.conf", "LICENSE", "README.md", "include/vkdxgi/layer.h",
                 *(f"{arch}/{name}" for arch in ("x64", "x32") for name in for_each)]
        self.assertEqual([name for name in names if not (self.release / name).is_file()], [])

    def test_meson_installs_what_a_packager_needs(self) -> None:
        names = {path.name for path in self.installed.rglob("*")}
        for name in "dxgi.dll", "dcomp.dll", "vkdxgi-info.exe", "libdxgi.dll.a", "layer.h", "vkdxgi.pc":
            self.assertIn(name, names)
        manual = next(self.installed.rglob("man1/vkdxgi.1")).read_text().replace("\\-", "-")
        for verb in re.findall(r"\w+", re.findall(r"{(.*?)}", run(self.release / "vkdxgi", "--help"))[0]):
            for word in {verb, *re.findall(r"--\w+", run(self.release / "vkdxgi", verb, "--help"))} - {"--help"}:
                self.assertIn(word, manual)

    def compile(self, source: str, output: Path, *flags: str) -> Path:
        run("x86_64-w64-mingw32-gcc", "-O2", f"-I{self.release}/include", f"-I{self.headers}", STAND_INS / source,
            "-o", output, *flags)
        return output

    @contextlib.contextmanager
    def steam(self, name: str) -> Iterator[tuple[Path, Path, list[str], dict[str, str]]]:
        """A game's empty folder, its prefix, the start of Steam's command line, and Steam's variables."""
        library = self.scratch / name / ".local/share/Steam/steamapps"
        game, proton, data = library / "common/Un jeu vidéo", library / "common/Proton 9", library / "compatdata/7"
        for folder in game, proton / "dxvk", data:
            folder.mkdir(parents=True)
        (library / "appmanifest_7.acf").write_text(f'"AppState" {{ "name" "Jeu" "installdir" "{game.name}" }}')
        with hidden_display(monitors=1) as display, wine.fresh_prefix() as prefix:
            (data / "pfx").symlink_to(prefix)
            (data / "tracked_files").touch()
            for dll in "d3d11.dll", "d3d10core.dll", "dxgi.dll":
                for folder in proton / "dxvk", prefix / "drive_c/windows/system32":
                    shutil.copyfile(wine.dxvk_file(dll), folder / dll)
            env = {name: value for name, value in wine.environment(prefix, display, {}).items()
                   if not name.startswith("XDG_")}
            env |= {"HOME": str(self.scratch / name), "STEAM_COMPAT_DATA_PATH": str(data), "LC_ALL": "C.UTF-8",
                    "WINEPREFIX": str(self.scratch / "stray")}
            yield game, prefix, [shutil.copy(STAND_INS / "proton", proton), "waitforexitandrun"], env

    def play(self, command: list[str | Path], env: dict[str, str], folder: Path) -> str:
        """Start the demo, see it on the screen, and end it with a signal."""
        with tempfile.TemporaryFile("a+", errors="replace") as log, \
                subprocess.Popen(command, env=env, cwd=folder, stdout=log, stderr=log) as process:
            deadline, shown = time.monotonic() + 600, False
            while not shown and process.poll() is None and time.monotonic() < deadline:
                time.sleep(0.3)
                log.seek(0)
                shown = "Drawing" in log.read() and len(screen.capture(env["DISPLAY"]).colors()) > demo.SCENE_COLORS
            process.terminate()
            process.wait(600)
            log.seek(0)
            output = log.read()
        self.assertTrue(shown, output)
        return output

    def test_a_game_with_a_mod_runs_behind_proton_and_all_comes_back(self) -> None:
        with self.steam("with a mod") as (game, prefix, proton, env):
            exe = Path(shutil.copy(self.release / "x64" / demo.DEMO, game))
            self.compile("mod.c", game / "dxgi.dll", "-shared")
            (game / "ReShade.ini").write_bytes(b"[GENERAL]\r\nPresetPath=mine.ini\r\n")
            env["PATH"] = f"{next(self.installed.rglob('bin'))}:{env['PATH']}"
            before = state(game, prefix)

            outputs = [self.play(["vkdxgi", "run", *proton, exe], env, game)]  # from `meson install`
            wine.stop_wine(prefix)
            self.assertEqual(state(game, prefix), before)
            registry = (prefix / "user.reg").read_bytes()
            run(self.release / "vkdxgi", "install", "jeu", env=env)
            self.assertIn("intact, current", run("vkdxgi", "status", env=env))
            outputs.append(self.play([*proton, exe], env, game))
            wine.stop_wine(prefix)
            run(self.release / "vkdxgi", "remove", "7", env=env)
            self.assertEqual(state(game, prefix), before)
            self.assertEqual((prefix / "user.reg").read_bytes().count(b"dxgi"), registry.count(b"dxgi"))
        for output in outputs:
            self.assertIn("The mod passes CreateDXGIFactory1 on", output)
            self.assertIn("dxgi.dll is vkdxgi", output)

    def test_a_program_that_loads_only_the_systems_dll_gets_ours_behind_proton(self) -> None:
        with self.steam("system only") as (game, prefix, proton, env):
            exe = self.compile("system_only.c", game / "sample.exe")
            before = state(game, prefix)
            _, output = wine.run_logged([str(self.release / "vkdxgi"), "run", *proton, str(exe)], env, game, 600)
            self.assertIn("dxgi.dll is vkdxgi", output)
            wine.run_logged([str(self.release / "vkdxgi"), "check", *proton, str(exe)], env, game, 1200)
            report = Path(env["HOME"], ".local/state/vkdxgi/check.txt").read_text()
            self.assertRegex(report, "(?s)vkdxgi.*DXVK.*shown.*only from the system folder")
            wine.stop_wine(prefix)
            self.assertEqual(state(game, prefix), before)

    def copy_example(self, name: str) -> Path:
        return Path(shutil.copytree(self.release / "examples/layer", self.scratch / name))

    def assert_imports_dxgi(self, exe: Path) -> None:
        imports = run("x86_64-w64-mingw32-objdump", "-p", exe)
        self.assertRegex(imports, r"(?m)DLL Name: dxgi.dll\n(.+\n)*.* CreateDXGIFactory\d?$")

    def test_the_example_layer_builds_by_the_documented_commands(self) -> None:
        commands = "".join(re.findall(r"(?m)^# {5}(.*\n)", (TOP / "examples/layer/meson.build").read_text()))
        self.assertIn(textwrap.indent(commands, "    "), (TOP / "docs/installing.md").read_text())
        for arch, archive in ("x32", self.release), ("x64", next(self.installed.rglob("x64")).parent):
            project = self.copy_example(f"my {arch}")
            run("sh", "-ec", commands.replace("x64", arch), folder=project,
                env=os.environ | {"ARCHIVE": os.path.relpath(archive, project)})
            self.assert_imports_dxgi(project / "build/example-layer.exe")
            self.assertTrue((project / "build/dxgi.dll").is_file())

    def test_the_example_layer_builds_against_a_git_url(self) -> None:
        repository = self.scratch / "repository"  # of the files as they are now, committed or not
        for file in set(linters.project_files()) - {".git"}:  # in a worktree that is a file, which leads back here
            (repository / file).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(TOP / file, repository / file)
        git = ["git", "-c", "user.name=test", "-c", "user.email=test@example.invalid", "-c", "commit.gpgsign=false"]
        for step in ["init", "-b", "main"], ["add", "."], ["commit", "-m", "Test"]:
            run(*git, *step, folder=repository)
        commands = re.findall(r"(?m)^    SOURCE=.*\n(?:    .*\n)+", (TOP / "docs/installing.md").read_text())[0]
        quickly = commands.replace("meson setup", "meson setup --buildtype=plain")
        for arch in "x32", "x64":
            project = self.copy_example(f"with-subproject-{arch}")
            run("sh", "-ec", quickly.replace("x64", arch), folder=project, env=os.environ | {"SOURCE": "../repository"})
            self.assert_imports_dxgi(project / "build/example-layer.exe")
            self.assertTrue((project / "build/dxgi.dll").is_file())


if __name__ == "__main__":
    unittest.main()
