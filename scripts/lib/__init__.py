"""What the scripts share."""
import ctypes
import os
import signal
import sys
from pathlib import Path

TOP = Path(__file__).resolve().parents[2]
CACHE = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "vkdxgi"
ADDR_NO_RANDOMIZE = 0x40000


def fix_addresses() -> None:
    """Turn address randomisation off for what this thread starts, if the system allows that.

    Debian's Wine 8 has no preloader. In one start of about 6000 the kernel puts its heap on the address of Windows'
    shared user data, and the process exits with 1 before it has run any of the program."""
    personality = ctypes.CDLL(None).personality
    personality(personality(0xffffffff) | ADDR_NO_RANDOMIZE)


def prepare_process() -> None:
    """Call this first in a script that starts Wine. SIGTERM then unwinds as Ctrl+C does, and leaves no server."""
    fix_addresses()
    for number in signal.SIGTERM, signal.SIGHUP:
        signal.signal(number, lambda received, _: sys.exit(128 + received))
