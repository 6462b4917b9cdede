"""Use vkdxgi, a dxgi.dll for Wine and Proton, in a game. In Steam's launch options: vkdxgi run %command%"""
from __future__ import annotations

import argparse
import io
import sys
from pathlib import Path

from . import release
from .changes.folder import clean_up_killed_runs
from .commands import check, install, plot, remove, run, status
from .messages import Refusal, describe, say, warn
from .search import Search, whole_prefix

GAME = "an .exe, a game's folder, a Windows path, or a name or ID in Steam, Heroic, Lutris or Bottles"


def make_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="vkdxgi", description=__doc__)
    parser.add_argument("--version", action="version", version=f"vkdxgi {release.VERSION}")
    verbs = parser.add_subparsers(dest="verb", required=True)

    def verb(name: str, purpose: str) -> argparse.ArgumentParser:
        return verbs.add_parser(name, help=purpose, description=f"{purpose[0].upper()}{purpose[1:]}.")

    running = verb("run", "run a launcher's command with vkdxgi in force, and leave the game's folder as it was")
    checking = verb("check", "run the diagnosis in place of the game, under the launcher's own Wine")
    installing = verb("install", "install it for a game or a prefix, or update it")
    removing = verb("remove", "put everything back as it was")
    verb("status", "list what is installed, and whether it is intact and current").add_argument(
        "game", nargs="?", metavar="GAME", help=f"{GAME}; default: all")
    plotting = verb("plot", "draw frame logs side by side as an SVG, with mean, 1 percent lows and lag")

    for each in running, checking, installing:
        each.add_argument("--dcomp", action="store_true", help="dcomp.dll too, for DirectComposition")
    checking.add_argument("--json", action="store_true", help="give the report as JSON")
    for each in running, checking:
        each.add_argument("--system", action="store_true", help="put it in the prefix's system folder too")
        each.add_argument("command", nargs="+", metavar="COMMAND", help="such as %%command%%, or wine GAME.exe")
    removing.add_argument("--dcomp", action="store_true", help=argparse.SUPPRESS)  # it takes what `install` took
    for each in installing, removing:
        each.add_argument("--prefix", help="the Wine prefix; default: the one that the game's launcher uses")
        each.add_argument("--system", action="store_true",
                          help="for every program in the prefix, as --prefix with no GAME does")
        each.add_argument("game", nargs="*", metavar="GAME", help=GAME)
    plotting.add_argument("logs", nargs="+", type=Path, metavar="LOG.csv", help="written by the setting frameLog")
    plotting.add_argument("-o", "--output", metavar="FILE",
                          help="default: the standard output if it is redirected, else LOG.svg in this folder")
    return parser


def parse(parser: argparse.ArgumentParser, words: list[str]) -> argparse.Namespace:
    """A launcher's command is kept from argparse, which would take its options and its `--` for our own."""
    if words[:1] not in (["run"], ["check"]):
        return parser.parse_args(words)
    end = next((place for place, word in enumerate(words) if place and (word == "--" or word[:1] != "-")), len(words))
    command = words[end + (words[end:end + 1] == ["--"]):]
    args, unknown = parser.parse_known_args(words[:end] + ["COMMAND"] * bool(command))
    if unknown:
        warn(f"Passed over {' '.join(unknown)}: `{args.verb}` has no such option.")
    args.command = command
    return args


def dispatch(parser: argparse.ArgumentParser, args: argparse.Namespace) -> int:
    dlls = list(release.DLLS if getattr(args, "dcomp", False) else release.DLLS[:1])
    if args.verb == "run":
        return run.run(args.command, dlls, args.system)
    clean_up_killed_runs()
    if args.verb == "check":
        return check.check(args.command, dlls, args.system, args.json)
    if args.verb == "status":
        status.show(args.game)
    elif args.verb == "plot":
        plot.plot(args.logs, args.output)
    elif not (args.game or args.system or args.prefix):
        parser.error(f"{args.verb} needs a game, or --prefix for a whole prefix")
    elif args.system or not args.game:
        prefix = whole_prefix(" ".join(args.game) if args.game else None, args.prefix)
        install.for_prefix(prefix, dlls) if args.verb == "install" else remove.for_prefix(prefix)
    else:
        search = Search(" ".join(args.game), args.prefix)
        install.for_game(search, dlls) if args.verb == "install" else remove.for_game(search)
    return 0


def main() -> int:
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # a file's name may be in any encoding
    parser = make_parser()
    try:
        return dispatch(parser, parse(parser, sys.argv[1:]))
    except (Refusal, OSError, UnicodeError) as error:
        say(describe(error))
    except (KeyboardInterrupt, EOFError):
        say("Interrupted. Run the command again.")
    return 1
