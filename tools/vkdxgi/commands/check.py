"""vkdxgi check"""
from __future__ import annotations

import os
import shutil
import tempfile
from contextlib import suppress
from pathlib import Path

from .. import files, pe, programs, release, wine
from ..changes import index
from ..messages import Refusal, notify, say
from .command_line import WINE, CommandLine
from .process import Supervisor, exit_like
from .staging import Staging

TOOL = "vkdxgi-info.exe"


def find_place(line: CommandLine) -> int:
    """Where the diagnosis goes in the line."""
    named = line.find_program()
    if not named or not named[0]:
        raise Refusal("`check` needs the launcher's whole command, with the game's .exe in it. In Steam, set the "
                      "launch options to `vkdxgi check %command%`; for Wine, run `vkdxgi check wine GAME.exe`.")
    for word in (word for word in line.words[:named[0]] if WINE.fullmatch(os.path.basename(word))):
        path = shutil.which(word, path=line.variable("PATH") or None)
        systems = "/" not in word or word.startswith("/usr/bin/")  # a launcher gives its own Wine's full path
        protons = any((folder / "proton").exists() for folder in Path(path or "").parents)
        if path and systems and not protons and wine.is_protons(line.prefix()):
            raise Refusal(f"{line.prefix()} is Proton's, and {path} would rewrite it. Put `vkdxgi check` in the "
                          "launcher: in Steam, set the launch options to `vkdxgi check %command%`.")
    return named[0]


def scratch_folder() -> tempfile.TemporaryDirectory[str]:
    """In the home folder if possible: Steam's container has a /usr of its own, where the tool may be installed."""
    with suppress(OSError):
        index.state_folder().mkdir(parents=True, exist_ok=True)
        return tempfile.TemporaryDirectory(prefix="check-", dir=index.state_folder())
    return tempfile.TemporaryDirectory(prefix="vkdxgi-check-")


def findings(exe: Path) -> str:
    """What only the program's file tells. The diagnosis runs in the game's place, and cannot see how it loads DLLs."""
    if programs.needs_system_folder(exe):
        return (f"Note: {exe.name} loads dxgi.dll only from the system folder, and never sees one beside it. Start it "
                "with `vkdxgi run`, which covers that, or, outside Proton, use `vkdxgi install --system`.\n")
    if not programs.draws(exe):
        return f"Note: {exe.name} does not name Direct3D 10, 11 or 12. vkdxgi does nothing for other APIs.\n"
    if not pe.Image(exe).imports() & programs.DIRECT3D:
        return f"Note: {exe.name} loads Direct3D at run time. If vkdxgi has no effect on it, try `run --system`.\n"
    return ""


def deliver(report: str, as_json: bool) -> None:
    """A launcher hides the output, so the report is saved too."""
    print(report, end="", flush=True)
    path = index.state_folder() / ("check.json" if as_json else "check.txt")
    with suppress(OSError):
        path.parent.mkdir(parents=True, exist_ok=True)
        files.write_whole(path, report.encode("utf-8", "surrogateescape"))
        say(f"The report is saved as {path}")
        notify(f"The report is saved as {path}")


def check(words: list[str], dlls: list[str], system: bool, as_json: bool) -> int:
    supervisor, staging, line = Supervisor(own_output=True), Staging(), CommandLine(words)
    place, prefix = find_place(line), line.prefix()
    try:
        exe = staging.begin(line, dlls, system)[0]
        with scratch_folder() as scratch:
            tool, output = files.real(Path(scratch)) / TOOL, files.real(Path(scratch)) / "report"
            shutil.copy(release.path(pe.Image(exe).architecture(), TOOL), tool)
            # Proton does not pass a Windows program's output on, so the tool writes to a file.
            line.words[place:] = [wine.windows_path(tool, prefix) if wine.is_windows_path(line.words[place])
                                  else str(tool), *(["--json"] if as_json else []),
                                  "--output", wine.windows_path(output, prefix), wine.windows_path(exe, prefix)]
            status = supervisor.run(line.words, line.environment, staging.guard_system_folder)
            staging.programs = [tool]
            supervisor.linger(staging.game_is_running)
            report = files.decode(output.read_bytes()).replace("\r\n", "\n") if output.exists() else ""
    finally:
        staging.end()
    if not report:
        say("The diagnosis gave no report: the launcher's Wine did not start it. Its own messages, if any, are above.")
    notes = findings(exe)
    if as_json and notes:
        say(notes.rstrip())
    deliver(report + ("" if as_json else notes), as_json)
    return exit_like(status if report or status else 2)
