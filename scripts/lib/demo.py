"""What scripts/demo runs."""
import os
import shutil
import subprocess
import sys
import tempfile
import time
from contextlib import nullcontext
from pathlib import Path

from . import TOP, prepare_process, screen, wine
from .display import borrowed_display, hidden_display, xrandr

DIST = TOP / "build/dist/x64"
DEMO = "vkdxgi-demo.exe"
# The cube's faces are gradients. A blank window and its frame have a few dozen colours.
SCENE_COLORS = 500


def run(exe: Path, env: dict[str, str], seconds: int, photograph: bool) -> tuple[str, screen.Picture | None]:
    """Run the demo and pass on what it prints. Give that, and the screen once it showed the scene."""
    output, picture = "", None
    deadline = time.monotonic() + seconds + 120
    with tempfile.NamedTemporaryFile("r", errors="replace") as log, open(log.name, "w") as sink, \
            subprocess.Popen(["wine", exe.name, str(seconds)], cwd=exe.parent, env=env, stdout=sink) as process:
        try:
            running = True
            while running and time.monotonic() < deadline:
                time.sleep(0.2)
                running = process.poll() is None
                text = log.read()
                print(text, end="", flush=True)
                output += text
                if photograph and not picture and "Drawing" in output:
                    shot = screen.capture(env["DISPLAY"])
                    picture = shot if len(shot.colors()) > SCENE_COLORS else None
        finally:
            process.kill()
    if running or process.returncode not in (0, wine.SLOW_EXIT) or "frames a second" not in output:
        raise RuntimeError("The demo did not end by itself." if running else "The demo failed.")
    if photograph and not picture:
        raise RuntimeError("The scene never appeared on the screen.")
    return output, picture


def users_display() -> str | None:
    display = os.environ.get("DISPLAY")
    return display if display and not xrandr(display, "--current").returncode and not borrowed_display() else None


def main() -> None:
    prepare_process()
    visible = users_display()
    seconds = int(sys.argv[1]) if sys.argv[1:] else 10 if visible else 3
    with nullcontext(visible) if visible else hidden_display(monitors=1) as display, wine.fresh_prefix() as prefix:
        folder = prefix / "drive_c/demo"
        folder.mkdir()
        for name in DEMO, "dxgi.dll":
            shutil.copy(DIST / name, folder)
        env = wine.environment(prefix, display, {"dxgi": "n,b"} | wine.stage_layer("dxvk", folder))
        _, picture = run(folder / DEMO, env, seconds, photograph=not visible)
    if picture:
        picture.save_png(TOP / "build/demo.png")
        print(f"The screen is saved as {TOP / 'build/demo.png'}")


if __name__ == "__main__":
    try:
        main()
    except RuntimeError as error:
        sys.exit(str(error))
    except KeyboardInterrupt:
        sys.exit(130)
