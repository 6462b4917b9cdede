"""Finding a game and its prefix, in folders laid out as each launcher lays them."""
import json
import os
import shutil
import sqlite3
import struct
import unittest
import zlib
from contextlib import closing

from player import GAME, REGISTRY, PlayerTest, program

from vkdxgi.launchers import yaml

STEAMS = ("home/.local/share/Steam", "home/.var/app/com.valvesoftware.Steam/.local/share/Steam")
HEROICS = ("home/.config/heroic", "home/.var/app/com.heroicgameslauncher.hgl/config/heroic")


class LaunchersTest(PlayerTest):
    def setUp(self):
        super().setUp()
        self.env["WINEPREFIX"] = str(self.prefix("stray"))

    def libraries(self, steam, *others):
        entries = "".join(f'\t"{index}"\n\t{{\n\t\t"path"\t\t"{self.root / path}"\n\t\t"apps" {{ }}\n\t}}\n'
                          for index, path in enumerate((steam, *others)))
        return self.write(f"{steam}/steamapps/libraryfolders.vdf", f'"libraryfolders"\n{{\n{entries}}}\n')

    def steam_game(self, library, app, name):
        self.write(f"{library}/steamapps/appmanifest_{app}.acf",
                   f'"AppState"\n{{\n\t"appid"\t\t"{app}"\n\t"name"\t\t"{name}™"\n\t"installdir"\t\t"{name}"\n}}\n')
        return self.write(f"{library}/steamapps/common/{name}/bin/g{app}.exe", GAME)

    def test_a_steam_game_on_a_card_has_its_prefix_in_the_main_library(self):
        for app, steam in enumerate(STEAMS, 620):
            self.libraries(steam, f"SD card {app}")
            exe = self.steam_game(f"SD card {app}", app, f"Portal {app}")
            prefix = self.prefix(f"{steam}/steamapps/compatdata/{app}/pfx")
            (self.root / f"SD card {app}/steamapps/compatdata/{app}").mkdir(parents=True)
            for words in [exe], [exe.parents[1]], [app], [f"portal {app}"], ["Portal", app], [f"tal{app}"]:
                self.assertIn("Passed over WINEPREFIX", self.assert_installs(words, exe, prefix))
        self.refuse("fits several games.*620.*621", "install", "Portal")

    def test_steams_older_list_of_libraries(self):
        self.write(f"{STEAMS[0]}/steamapps/libraryfolders.vdf",
                   f'"LibraryFolders"\r\n{{ // old\r\n"TimeNextStatsReport" "1"\r\n"1" "{self.root}/disk"\r\n}}')
        self.assert_installs([7], self.steam_game("disk", 7, "Old"), self.prefix("disk/steamapps/compatdata/7/pfx"))

    def test_links_are_followed_both_ways(self):
        self.libraries("elsewhere")
        (self.home / ".steam").mkdir()
        (self.home / ".steam/root").symlink_to(self.root / "elsewhere")
        linked = self.steam_game("elsewhere", 7, "Linked")
        real = linked.parents[1].rename(self.root / "big disk") / "bin/g7.exe"
        linked.parents[1].symlink_to(self.root / "big disk")
        prefix = self.prefix("elsewhere/steamapps/compatdata/7/pfx")
        shortcut = self.home / "play.exe"
        shortcut.symlink_to(linked)
        for given in linked, real, shortcut, "Linked", self.home / ".steam/root/steamapps/common/Linked":
            self.assert_installs([given], real, prefix)

    def test_a_steam_game_with_no_prefix_or_two_changes_nothing(self):
        self.libraries(STEAMS[0], "card")
        exe = self.steam_game("card", 7, "Game")
        self.refuse("no Wine prefix yet", "install", exe)
        own, main = (self.prefix(f"{library}/steamapps/compatdata/7/pfx") for library in ("card", STEAMS[0]))
        self.refuse(f"not certain.*{own}.*{main}", "install", exe)
        self.assert_installs(["--prefix", main.parent, 7], exe, main)
        self.refuse("No manifest", "install", self.write("card/steamapps/common/Other/o.exe", GAME))

    def test_a_game_that_steam_has_uninstalled_is_removed_by_its_name_or_id(self):
        self.libraries(STEAMS[0])
        prefix = self.prefix(f"{STEAMS[0]}/steamapps/compatdata/7/pfx")
        for words in "7", "my game":
            exe = self.steam_game(STEAMS[0], 7, "My Game")
            self.succeed("install", 7)
            exe.unlink()
            (self.root / STEAMS[0] / "steamapps/appmanifest_7.acf").unlink()
            self.succeed("remove", words)
            self.assertEqual((os.listdir(exe.parent), (prefix / "user.reg").read_bytes()), ([], REGISTRY))

    def test_status_finds_an_install_that_is_not_on_its_list(self):
        self.libraries(STEAMS[0])
        self.prefix(f"{STEAMS[0]}/steamapps/compatdata/7/pfx")
        self.succeed("install", self.steam_game(STEAMS[0], 7, "Game"))
        shutil.rmtree(self.home / ".local/state")
        self.assertRegex(self.succeed("status"), "(?s)g7.exe.*intact, current")

    def shortcuts(self, *entries):
        def field(key, value):
            return (b"\2%s\0%s" % (key.encode(), struct.pack("<i", value)) if isinstance(value, int)
                    else b"\1%s\0%s\0" % (key.encode(), value.encode()))
        body = b"".join(b"\0%d\0%s\0tags\0\x08\x08" % (index, b"".join(field(*item) for item in entry.items()))
                        for index, entry in enumerate(entries))
        return self.write(f"{STEAMS[0]}/userdata/1234/config/shortcuts.vdf", b"\0shortcuts\0" + body + b"\x08\x08")

    def test_steams_shortcuts(self):
        old, moved = self.write("old/old.exe", GAME), self.write("moved/moved.exe", GAME)
        self.shortcuts({"appid": -5, "AppName": "Poké", "Exe": f'"{self.exe}"', "IsHidden": 0},
                       {"appid": -6, "AppName": "Browser", "Exe": '"/usr/bin/flatpak"'},
                       {"appname": "Old", "exe": f'"{old}"'},
                       {"appid": -7, "AppName": "Moved", "Exe": str(moved),
                        "LaunchOptions": f'STEAM_COMPAT_DATA_PATH="{self.root}/my data" %command%'})
        data = f"{STEAMS[0]}/steamapps/compatdata"
        prefix = self.prefix(f"{data}/{2**32 - 5}/pfx")
        for given in self.exe, self.exe.parent, "poké", 2**32 - 5:
            self.assert_installs([given], self.exe, prefix)
        self.assert_installs([old], old, self.prefix(f"""{data}/{zlib.crc32(f'"{old}"Old'.encode()) | 2**31}/pfx"""))
        self.assert_installs([moved], moved, self.prefix("my data/pfx"))
        self.refuse("not certain.*Poké", "install", self.write(self.exe.parent / "Another/another.exe", GAME))

    def heroic(self, root, store, listed, app, prefix):
        self.write(f"{root}/{store}", json.dumps(listed))
        self.write(f"{root}/GamesConfig/{app}.json", json.dumps({app: {"winePrefix": prefix}, "version": "v0"}))

    def test_heroics_stores(self):
        for root in HEROICS:
            epic, gog, amazon, added = (self.write(f"Heroic/{name}/x64/{name}.exe", GAME)
                                        for name in ("epic", "gog", "amazon", "added"))
            self.heroic(root, "legendaryConfig/legendary/installed.json", {"Min": {
                "title": "Hades", "install_path": str(epic.parents[1]), "executable": "x64\\Epic.exe"}}, "Min", "~/e")
            self.heroic(root, "gog_store/installed.json", {"installed": [
                {"appName": "12", "install_path": str(gog.parents[1]), "executable": ""}]}, "12", f"{self.home}/g")
            self.write("Heroic/gog/goggame-12.info", json.dumps(
                {"name": "The Witcher", "playTasks": [{"isPrimary": True, "path": "x64\\gog.exe"}]}))
            self.heroic(root, "nile_config/nile/installed.json", [{"id": "a", "path": str(amazon.parents[1])}], "a", "")
            self.write(f"{root}/config.json", json.dumps({"defaultSettings": {"winePrefix": "~/shared"}}))
            self.heroic(root, "sideload_apps/library.json", {"games": [
                "bad", {"app_name": "s", "title": "Mine", "install": {"executable": str(added)}}]}, "s", "~/s")
            for name, exe, prefix in [("Hades", epic, "e/pfx"), ("witcher", gog, "g"), ("amazon", amazon, "shared"),
                                      ("Mine", added, "s")]:
                for given in name, exe:
                    self.assert_installs([given], exe, self.prefix(f"home/{prefix}"))
            self.write(f"{root}/GamesConfig/Min.json", "{")
            self.refuse("Min.json.*no Wine prefix", "install", epic)
            shutil.rmtree(self.root / root)

    def test_lutris(self):
        flatpak = "home/.var/app/net.lutris.Lutris"
        prefix = self.prefix("home/Games/poke")
        for config, data in [("home/.config", "home/.local/share"), ("home/.local/share", "home/.local/share"),
                             (f"{flatpak}/data", f"{flatpak}/data")]:
            path = self.write(f"{config}/lutris/games/poke-mon-1700000000.yml",
                              f'game:\n  args: \'\'\n  exe: "{self.root}/Mes jeux/Pok\\xE9mon\\\n    \\ [\\xE9t\\xE9]/'
                              'game.exe"\n  prefix: ~/Games/poke\nscript:\n  game:\n    prefix: $GAMEDIR\n'
                              "  installer:\n  - task:\n      name: wineexec\nwine: {}\n")
            for given in self.exe, "poke-mon":
                self.assert_installs([given], self.exe, prefix)
            path.write_text("game:\n  exe: game.exe\n  prefix: ~/Games/poke\n")
            database = self.write(f"{data}/lutris/pga.db", "")
            with closing(sqlite3.connect(database)) as connection, connection:
                connection.execute("CREATE TABLE games (id, name, directory, configpath)")
                connection.execute("INSERT INTO games VALUES (1, 'Red', ?, ?)", (str(self.exe.parent), path.stem))
            self.assert_installs(["Red"], self.exe, prefix)
            path.unlink()
            database.unlink()

    def test_a_launchers_entry_for_a_launcher_leads_to_the_game(self):
        launcher = self.write(self.exe.parent.with_name("Big") / "Launcher.exe", program())
        exe = self.write(launcher.parent / "bin/x64/big.exe", GAME)
        self.write("home/.config/lutris/games/big.yml", f"game:\n  exe: {launcher}\n  prefix: ~/big\n")
        for given in "big", exe, launcher.parent:
            self.assert_installs([given], exe, self.prefix("home/big"))

    def test_bottles(self):
        native, flatpak = "home/.local/share/bottles", "home/.var/app/com.usebottles.bottles/data/bottles"
        self.write(f"{native}/data.yml", f"custom_bottles_path: {self.root}/shelf\nnotifications: []\n")
        self.write(f"{flatpak}/bottles/Far/placeholder.yml", f"Path: {self.root}/far\n")
        for place in f"{native}/bottles/B", f"{flatpak}/bottles/B", "shelf/B", "far":
            bottle = self.prefix(place)
            inside = self.write(bottle / "drive_c/Games/in.exe", GAME)
            self.write(bottle / "bottle.yml",
                       "Arch: win64\nDLL_Overrides: {}\nExternal_Programs:\n    1f-2:\n        executable: game.exe\n"
                       f"        name: Pocket\n        path: '{self.root}/Mes\n          jeux/Pokémon [été]/game.exe'\n"
                       "Installed_Dependencies:\n- d3dx9\nName: Gaming\n")
            for given, exe in (self.exe, self.exe), ("Pocket", self.exe), (inside, inside), ("Gaming", inside):
                self.assert_installs([given], exe, bottle)
            self.succeed("install", r"C:\Games\in.exe")
            self.assertIn("intact", self.succeed("status"))
            shutil.rmtree(inside.parent)
            self.assertIn("Cleared", self.succeed("remove", r"C:\Games\in.exe"))
            shutil.rmtree(bottle)

    def test_two_launchers_that_disagree_are_listed(self):
        self.shortcuts({"appid": 9, "AppName": "Poké", "Exe": f'"{self.exe}"'})
        self.write("home/.config/lutris/games/poke.yml", f"game:\n  exe: {self.exe}\n  prefix: ~/l\n")
        self.assert_installs([self.exe], self.exe, self.prefix("home/l"))  # the shortcut was never started
        self.prefix(f"{STEAMS[0]}/steamapps/compatdata/9/pfx")
        self.refuse(r"not certain.*Steam 9.*Lutris", "install", self.exe)

    def test_a_damaged_or_huge_file_is_named_and_passed_over(self):
        exe = self.steam_game(STEAMS[0], 7, "Game")
        prefix = self.prefix(f"{STEAMS[0]}/steamapps/compatdata/7/pfx")
        names = [f"{STEAMS[0]}/steamapps/libraryfolders.vdf", f"{STEAMS[0]}/steamapps/appmanifest_8.acf",
                 f"{STEAMS[0]}/userdata/1/config/shortcuts.vdf", f"{HEROICS[0]}/gog_store/installed.json",
                 "home/.config/lutris/games/a.yml", "home/.local/share/bottles/bottles/B/bottle.yml"]
        for data in b'"a" { "b', bytes(range(255, -1, -1)), b"[" * 100_000, b"[1]", "huge", "pipe":
            for name in names:
                path = self.write(name, data)
                if data == "huge":
                    os.truncate(path, 1 << 32)
                elif data == "pipe":
                    path.unlink()
                    os.mkfifo(path)
            said = self.succeed("install", exe)
            self.assertEqual([name for name in names if f"Passed over {self.root / name}" not in said], [], said)
            self.assertIn(str(prefix), said)

    def test_yaml_as_people_and_libraries_write_it(self):
        for text, value in [("a: 'it''s\n  long'", "it's long"), ("a: b\n  c # why", "b c"), ("a: C:\\x#1", "C:\\x#1"),
                            ('a: "C:\\\\x\\u30b2"\r\n', "C:\\x\u30b2"), ("---\n'a' :\n  /b c", "/b c"), ("a: null", ""),
                            ("a: >-\n  b\n  c", "b c"), ("a: &id001\n\tb: c", {"b": "c"}), ("a:\n- b\n- c: d", "")]:
            self.assertEqual(yaml.parse(text), {"a": value}, text)


if __name__ == "__main__":
    unittest.main()
