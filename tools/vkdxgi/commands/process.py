"""Running a command as if nothing stood between it and its launcher: with its signals, and its exit status."""
from __future__ import annotations

import errno
import os
import resource
import shutil
import signal
from typing import Callable

from ..messages import say

PASSED_ON = {signal.SIGHUP, signal.SIGINT, signal.SIGQUIT, signal.SIGTERM, signal.SIGUSR1, signal.SIGUSR2}
WATCHED = {*PASSED_ON, signal.SIGCHLD}
FROM_TERMINAL = 0x80  # SI_KERNEL
POLL = 0.005  # seconds


class Supervisor:
    """From when it is made, signals are held back, so that none interrupts a change to the game's folder."""

    def __init__(self, own_output: bool = False) -> None:
        """With `own_output`, the command's standard output goes to the standard error stream."""
        self.file_actions = [(os.POSIX_SPAWN_DUP2, 2, 1)] if own_output else []
        signal.signal(signal.SIGCHLD, signal.SIG_DFL)
        self.mask = signal.pthread_sigmask(signal.SIG_BLOCK, WATCHED)
        self.told_to_end = False

    def spawn(self, words: list[str], environment: dict[str, str]) -> int:
        path = shutil.which(words[0], path=environment.get("PATH")) or words[0]
        try:  # Python ignores these two signals, and its children would too
            return os.posix_spawn(path, words, environment, file_actions=self.file_actions, setsigmask=self.mask,
                                  setsigdef=(signal.SIGPIPE, signal.SIGXFSZ))
        except OSError as error:
            with open(path, "rb") as file:
                if error.errno != errno.ENOEXEC or b"\0" in file.read(128):
                    raise
            return self.spawn(["/bin/sh", path, *words[1:]], environment)  # a script with no #! line

    def run(self, words: list[str], environment: dict[str, str], poll: Callable[[], bool]) -> int:
        """Give the exit code, or minus the signal that ended it. `poll` is called often, until it returns False."""
        try:
            child = self.spawn(words, environment)
        except OSError as error:
            say(f"{words[0]}: {error.strerror}")
            return 127 if error.errno == errno.ENOENT else 126
        polling = True
        while True:
            ended, status = os.waitpid(child, os.WNOHANG)
            if ended:
                return -os.WTERMSIG(status) if os.WIFSIGNALED(status) else os.WEXITSTATUS(status)
            polling = polling and poll()
            info = signal.sigtimedwait(WATCHED, POLL) if polling else signal.sigwaitinfo(WATCHED)
            if info and info.si_signo in PASSED_ON:
                self.told_to_end |= info.si_signo not in (signal.SIGUSR1, signal.SIGUSR2)
                # A key at the terminal has signalled the whole process group already.
                if info.si_code != FROM_TERMINAL or info.si_signo == signal.SIGHUP:
                    os.kill(child, info.si_signo)

    def linger(self, busy: Callable[[], bool]) -> None:
        while not self.told_to_end and busy():
            self.told_to_end = bool(signal.sigtimedwait(PASSED_ON, 0.5))


def exit_like(status: int) -> int:
    """If a signal ended the command, end by the same one."""
    if status < 0:
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        if -status != signal.SIGKILL:
            signal.signal(-status, signal.SIG_DFL)
        signal.pthread_sigmask(signal.SIG_UNBLOCK, {-status})
        os.kill(os.getpid(), -status)
    return status if status >= 0 else 128 - status
