"""vkdxgi run"""
from __future__ import annotations

from ..changes.folder import clean_up_killed_runs
from ..messages import describe, notify, say
from .command_line import CommandLine
from .process import Supervisor, exit_like
from .staging import Staging


def run(words: list[str], dlls: list[str], system: bool) -> int:
    supervisor, staging, line = Supervisor(), Staging(), CommandLine(words)
    try:
        clean_up_killed_runs()
        served = staging.begin(line, dlls, system)
        say(f"In force for {', '.join(exe.name for exe in served) or 'the whole prefix'}.")
    except Exception as error:  # whatever it is, a fault of ours must not keep the game from starting
        staging.end()
        text = f"{describe(error).rstrip('.')}. Running the command without vkdxgi."
        say(text)
        notify(text)
    try:
        status = supervisor.run(line.words, line.environment, staging.guard_system_folder)
        supervisor.linger(staging.game_is_running)  # `wine start`, and many a launcher, end before the game does
    finally:
        staging.end()
    return exit_like(status)
