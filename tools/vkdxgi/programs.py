"""Which of a game's programs draws, and what else it ships."""
from __future__ import annotations

import re
from pathlib import Path

from . import files, pe

DIRECT3D = {"dxgi.dll", "d3d10.dll", "d3d10_1.dll", "d3d11.dll", "d3d12.dll"}
MOST_FOLDERS = 4  # with more that hold programs, a folder is a collection and not one game
ROLES = {
    "a crash handler": r"crash.?(handler|report|pad|send|upload|dump|mailer)|(bug|error).?report|bugsplat|bssndrpt",
    "an installer": r"^unins|uninstall|setup|installer|redist|prereq|^dotnet|^oalinst|updater?$",
    "a launcher": r"launcher|^launch|bootstrap|^start_protected_game$|_(be|eac)$|^dowser$",
    "a helper": r"anti.?cheat|^beservice|webhelper|subprocess|webengineprocess|server(-win\d+-shipping)?$",
}
ANTI_CHEATS = {
    "Easy Anti-Cheat": r"easyanticheat.*|start_protected_game\.exe",
    "BattlEye": r"battleye|be(service|client)(_x64)?\.(exe|dll)",
    "GameGuard": r"gameguard(\.des)?",
    "XIGNCODE3": r"xigncode3?|x3(_x64)?\.xem",
    "PunkBuster": r"pbcl\.dll|pbsvc\.exe|pnkbstr.*",
    "one of another make": r".*anti.?cheat.*|mhyprot.*\.sys|hoyokprotect\.sys|equ8.*|randgrid\.sys",
}


def role(exe: Path) -> str | None:
    """What a program is by its name, if that is not a game."""
    return next((name for name, pattern in ROLES.items() if re.search(pattern, exe.stem, re.I)), None)


def draws(exe: Path) -> bool:
    """Whether it, or an engine's DLL that it imports from its folder, names Direct3D 10 or later."""
    image = pe.image_or_none(exe)
    if not image:
        return False
    imports = image.imports() | image.imports(delayed=True)
    beside = (files.find(exe.parent, name) for name in sorted(imports) if "/" not in name)
    engines = (pe.image_or_none(path) for path in beside if path)
    return bool(imports & DIRECT3D or "unityplayer.dll" in imports or image.mentions("dxgi.dll")
                or image.mentions("d3d11.dll") or any(engine and engine.imports() & DIRECT3D for engine in engines))


def unreal_programs(folder: Path) -> list[Path]:
    """An Unreal game's .exe at the top only starts PROJECT/Binaries/Win64/NAME.exe."""
    for platform in "Win64", "WinGDK", "Win32":
        found = [exe for project in files.children(folder) if project.is_dir()
                 for exe in files.children(files.follow(project, f"Binaries/{platform}"))
                 if exe.suffix.lower() == ".exe" and not role(exe)]
        shipping = [exe for exe in found if exe.stem.lower().endswith("-shipping")]
        plain = [exe for exe in found if exe.parents[2].name.lower() != "engine" and files.find(folder, "Engine")]
        if shipping or plain:
            return shipping or plain
    return []


def in_folder(folder: Path) -> list[Path]:
    """The programs that may be the game."""
    unreal = unreal_programs(folder)
    if unreal:
        return unreal
    found = [path for path in files.walk(folder) if path.suffix.lower() == ".exe" and not role(path)
             and not re.search("redist|anti.?cheat", str(path.parent.relative_to(folder)), re.I)
             and pe.image_or_none(path)]
    return [exe for exe in found if draws(exe)] or found


def behind_stub(exe: Path) -> list[Path]:
    """The real programs of an Unreal game, if this is the stub that starts them."""
    unreal = unreal_programs(exe.parent) if role(exe) in (None, "a launcher") else []
    named_alike = any(exe.stem.lower() in (each.stem.lower().partition("-win")[0], each.parents[2].name.lower())
                      for each in unreal)
    return unreal if unreal and (named_alike or files.find(exe.parent, "Engine") or not draws(exe)) else []


def behind(exe: Path, root: Path | None = None) -> list[Path]:
    """The programs that draw when this one is started. `root` is the game's folder, if its launcher names one."""
    unreal = behind_stub(exe)
    if unreal or not (role(exe) == "a launcher" or (root and not draws(exe))):
        return unreal or [exe]
    found = [other for other in in_folder(root or exe.parent) if draws(other)]
    crowded = not root and len({other.parent for other in found}) > MOST_FOLDERS
    return found if found and not crowded else [exe]


def game_root(exe: Path) -> Path:
    """The top of the game's folder, judged by the path alone."""
    for folder in exe.parents:
        if [name.lower() for name in folder.parts[-3:-1]] == ["steamapps", "common"]:
            return folder
    if [name.lower() for name in exe.parts[-3:-2]] == ["binaries"] and len(exe.parents) > 4:
        unreal = exe.stem.lower().endswith("-shipping") or files.find(exe.parents[3], "Engine")
        return exe.parents[3 if unreal else 2]
    folder = exe.parent
    while re.fullmatch(r"(bin|binaries|win|x|x86)[_-]?(x?64|32|86)?(_\w+)?|retail", folder.name, re.I):
        folder = folder.parent
    return folder


def anti_cheat_warning(exe: Path, root: Path | None = None) -> str | None:
    for path in (*files.walk(exe.parent, 2), *files.walk(root or game_root(exe), 3)):
        for name, pattern in ANTI_CHEATS.items():
            if re.fullmatch(pattern, path.name, re.I):
                return (f"This game ships an anti-cheat ({name}: {path}). It may refuse to start with another "
                        "dxgi.dll, or ban your account. Do not use vkdxgi for playing online.")
    return None


def needs_system_folder(exe: Path) -> bool:
    """Whether it passes over a dxgi.dll beside it. If it imports Direct3D, that DLL is loaded before it can choose."""
    image = pe.image_or_none(exe)
    return bool(image and not image.imports() & DIRECT3D and image.loads_from_system_folder("dxgi.dll"))
