"""What the command says to a player. It goes to the standard error stream, since the output may be a game's."""
from __future__ import annotations

import functools
import os
import subprocess
import sys
from contextlib import suppress
from typing import Iterable


class Refusal(Exception):
    """What went wrong, in words for a player."""


def describe(error: Exception) -> str:
    if isinstance(error, OSError) and error.strerror:
        return f"{error.filename}: {error.strerror}" if error.filename else error.strerror
    return str(error) if isinstance(error, Refusal) else f"{type(error).__name__}: {error}"


def listing(items: Iterable[object]) -> str:
    return "".join(f"\n  {item}" for item in items)


def say(text: str) -> None:
    if sys.stderr:
        with suppress(OSError):  # a launcher may have closed the pipe
            print(f"vkdxgi: {text}", file=sys.stderr, flush=True)


@functools.lru_cache(maxsize=None)
def warn(text: str) -> None:
    """Each text is said once."""
    say(f"warning: {text}")


def notify(text: str) -> None:
    """Show a desktop notification as well, if there is no terminal: launchers hide what their commands print."""
    if not os.isatty(2):
        with suppress(OSError, subprocess.SubprocessError):
            subprocess.run(["notify-send", "vkdxgi", text], timeout=2, stdin=subprocess.DEVNULL,
                           stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
