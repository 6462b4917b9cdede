"""Mods that are dxgi.dll themselves, and how each is told to load ours in place of the system's."""
from __future__ import annotations

from dataclasses import dataclass, field
from pathlib import Path

from .. import files, pe
from ..messages import Refusal, warn
from .ini import Ini

BEHIND = "vkdxgi.dll"
RENDERERS = ("DXVK", "Wine", "vkdxgi")  # their dxgi.dll is what ours replaces


@dataclass
class Mod:
    name: str
    ini: str
    dll: str = BEHIND  # the name under which it loads ours
    section: str = ""  # of the setting that names that DLL, if it needs one
    keys: dict[str, str] = field(default_factory=dict)

    def is_set_in(self, ini: Ini) -> bool:
        return any(ini.get(self.section, key) == value == self.dll for key, value in self.keys.items())

    def is_on_in(self, ini: Ini) -> bool:
        switch = ini.get(self.section, "EnableProxyLibrary") if "EnableProxyLibrary" in self.keys else "1"
        return self.is_set_in(ini) and (switch or "").lower() in ("1", "true")


RESHADE = Mod("ReShade", "ReShade.ini", section="PROXY", keys={"ProxyLibrary": BEHIND, "EnableProxyLibrary": "1"})
SPECIAL_K = Mod("Special K", "dxgi.ini", section="Import.vkdxgi",
                keys={"Filename": BEHIND, "When": "Proxy", "Role": "dxgi", "Architecture": "x64"})
OPTISCALER = Mod("OptiScaler", "OptiScaler.ini", dll="dxgi-original.dll")
MODS = (OPTISCALER, SPECIAL_K, RESHADE)  # each of these mentions those after it
OUR_NAMES = ("dxgi.dll", "dcomp.dll", BEHIND, OPTISCALER.dll)


def maker(dll: Path) -> str:
    """Whose DLL this is; empty if that is not known."""
    image = pe.image_or_none(dll)
    if image and image.data[64:69] == b"Wine ":
        return "Wine"
    product = image.version_text("ProductName") if image else ""
    if product:
        return next((name for name in (*RENDERERS, *(mod.name for mod in MODS)) if product.startswith(name)), product)
    if image and dll.name.lower() == "dcomp.dll":  # ours has no version resource
        return "vkdxgi" if image.mentions("vkdxgi") else ""
    named = [mod for mod in MODS if image and image.mentions(mod.name)]
    if not named and image and image.mentions("DXVK_"):
        return "DXVK"
    return next((mod.name for mod in named or MODS if named or files.find(dll.parent, mod.ini)), "")


def read_ini(folder: Path, mod: Mod) -> Ini:
    path = files.find(folder, mod.ini)
    return Ini(path.read_bytes() if path else b"")


def obstacle(dll: Path, mod: Mod, ini: Ini, architecture: str) -> str | None:
    """Why this copy of the mod would not load ours."""
    image = pe.image_or_none(dll)
    if image and image.architecture() != architecture:
        return "it is not of the game's bitness"
    if mod is RESHADE and image and image.mentions("ReShadeVersion") and not image.mentions("ProxyLibrary"):
        return "this version has no ProxyLibrary setting; update it"
    if mod is RESHADE and ini.get("INSTALL", "BasePath") not in (None, "", ".", ".\\"):
        return "its BasePath puts its settings in another folder"
    if mod is SPECIAL_K and files.find(dll.parent, "SpecialK.central"):
        return "SpecialK.central puts its settings in another folder"
    if mod is SPECIAL_K and any((key, value.lower()) == ("role", "dxgi") and section != mod.section.lower()
                                for section, key, value in ini.parsed()):
        return f"{mod.ini} already imports another DLL with Role=dxgi"
    if mod is OPTISCALER:
        plugins = ini.get("Plugins", "Path") or "auto"
        first = files.follow(dll.parent, f"{'plugins' if plugins.lower() == 'auto' else plugins}/dxgi.dll")
        return f"it loads {first} ahead of any other" if first.exists() else None
    return None


def chain(dll: Path, architecture: str) -> tuple[Mod, dict[str, bytes]] | str:
    """The mod that this dxgi.dll is, and the files to write so that it loads ours; or why that cannot be done."""
    name = maker(dll)
    mod = next((mod for mod in MODS if mod.name == name), None)
    if not mod:
        return "vkdxgi knows no setting that makes it load another DLL"
    try:
        ini = read_ini(dll.parent, mod)
        reason = obstacle(dll, mod, ini, architecture)
    except (OSError, UnicodeError, Refusal):
        reason = f"it or its {mod.ini} cannot be read"
    if reason:
        return reason
    if mod is RESHADE and (ini.get("PROXY", "EnableProxyLibrary") or "").lower() in ("1", "true"):
        other = ini.get("PROXY", "ProxyLibrary")
        if other and other != BEHIND:
            warn(f"{other} is OFF while vkdxgi is in use: ReShade loads one ProxyLibrary, and that is now vkdxgi.")
    for key, value in mod.keys.items():
        ini.set(mod.section, key, "Win32" if (key, architecture) == ("Architecture", "x32") else value)
    return mod, {mod.ini: bytes(ini)} if mod.keys else {}


def owner_of_ini(name: str) -> Mod | None:
    return next((mod for mod in MODS if mod.ini.lower() == name.lower()), None)


def unchain(mod: Mod, current: bytes, original: bytes) -> bytes:
    """Put back our keys alone, in a file that the mod or the player has saved since."""
    ini, before = Ini(current), Ini(original)
    if mod.is_set_in(ini):
        for key in mod.keys:
            ini.set(mod.section, key, before.get(mod.section, key))
        if mod is SPECIAL_K:  # it adds keys of its own to each import
            ini.lines = [line for line, (section, _, _) in zip(ini.lines, ini.parsed())
                         if section != mod.section.lower() or before.places(section, "[")]
        if not before.places(mod.section, "["):
            ini.drop_if_empty(mod.section)
    return bytes(ini)
