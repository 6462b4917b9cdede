"""Running the game of sleeps. A scene's contenders play side by side, each on a simulated GPU of its own."""
import shutil
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from ... import TOP, simgpu, wine
from ..runner import RunFailed, failure_of, running_wine
from .figures import Figures, Row, median_of, read_figures
from .scenes import CONTENDERS, Scene

PROGRAM = TOP / "build/x64/tests/simgpu/game/game.exe"
TIMEOUT = 300


@dataclass
class Runner:
    prefix: Path
    display: str
    path: str  # of the Wine
    dll: Path
    dxvk: str  # the name of its layer
    words: list[str]  # after those of each scene

    def stage(self, scene: Scene, name: str, folder: Path) -> dict[str, str]:
        """Fill the game's folder, and give the overrides."""
        shutil.rmtree(folder, ignore_errors=True)
        folder.mkdir()
        shutil.copyfile(PROGRAM, folder / PROGRAM.name)
        overrides = wine.stage_layer("vkd3d" if scene.d3d12 else self.dxvk, folder)
        if CONTENDERS[name].ours:
            shutil.copyfile(self.dll, folder / "dxgi.dll")
        elif scene.peer == "DXVK":
            shutil.copyfile(wine.dxvk_file("dxgi.dll", wine.LAYERS[self.dxvk].dxvk), folder / "dxgi.dll")
        return overrides | {"dxgi": "n,b"}

    def play(self, scene: Scene, name: str) -> Figures:
        folder = self.prefix / "drive_c" / name
        log = folder / "simgpu.log"
        words = scene.words.split() + self.words
        env = wine.environment(self.prefix, self.display, self.stage(scene, name, folder), self.path)
        env |= simgpu.ENV | {"SIM_LOG": str(log), "LP_NUM_THREADS": "0"} | CONTENDERS[name].env
        env |= dict(word.split("=", 1) for word in words if word[0].isupper())
        command = ["wine", PROGRAM.name, *(word for word in words if not word[0].isupper())]
        try:
            code, output = wine.run_logged(command, env, folder, TIMEOUT)
            if code not in (0, wine.SLOW_EXIT) or "done" not in output.split():
                raise failure_of(code, output)
            return read_figures(output, log.read_text() if log.exists() else "")
        except RunFailed as error:
            raise RunFailed(f"{name}: {error}") from None

    def measure(self, scene: Scene, rounds: int) -> Row:
        names = scene.contenders
        with ThreadPoolExecutor(len(names)) as pool:
            played = [list(pool.map(lambda name: self.play(scene, name), names)) for _ in range(rounds)]
        return {name: median_of(list(figures)) for name, figures in zip(names, zip(*played))}


@contextmanager
def open_runner(dll: Path, dxvk: int, words: list[str]) -> Iterator[Runner]:
    path = wine.modern_wine() if dxvk == 3 else ""
    with running_wine(path) as (prefix, display):
        simgpu.install(prefix)
        yield Runner(prefix, display, path, dll, "dxvk3" if dxvk == 3 else "dxvk", words)
