"""vkdxgi install, remove and status, on made-up games and prefixes; and once against a real Wine."""
import json
import os
import shutil
import subprocess
import unittest
from pathlib import Path

from player import GAME, KILLED, OURS, REGISTRY, PlayerTest, program

from lib import wine

OWN_OVERRIDES = b'\n[Software\\\\Wine\\\\AppDefaults\\\\GAME.exe\\\\DllOverrides] 1\n"dxgi"="builtin"\n"x"="native"\n'


class InstallerTest(PlayerTest):
    def assert_installed(self, dll: Path) -> None:
        self.assertEqual(dll.read_bytes(), b"x64/dxgi.dll")
        self.assertEqual(self.registry.read_bytes().count(OURS), 1)

    def round_trip(self, dll: Path, installs: int = 1) -> None:
        before = self.state()
        for _ in range(installs):
            self.succeed("install", self.exe)
            self.assert_installed(dll)
        self.succeed("remove", self.exe)
        self.assertEqual(self.state(), before)

    def test_removal_leaves_no_trace(self) -> None:
        self.round_trip(self.dll)
        self.assertIn("not installed", self.succeed("remove", self.exe))

    def test_a_dll_and_an_override_come_back_after_repeated_installs(self) -> None:
        self.registry.write_bytes(REGISTRY + OWN_OVERRIDES)
        theirs = self.write(self.exe.with_name("DXGI.DLL"), b"ReShade")
        theirs.chmod(0o444)
        self.round_trip(theirs, installs=3)

    def test_a_registry_that_was_edited_by_hand_comes_back(self) -> None:
        for text in REGISTRY, REGISTRY + OWN_OVERRIDES:
            for edited in text.replace(b"\n", b"\r\n"), text.rstrip(), text.replace(b"\n\n", b"\n"):
                self.registry.write_bytes(edited)
                self.succeed("install", self.exe)
                self.assertEqual(self.registry.read_bytes().count(b'"dxgi"='), 1)
                self.succeed("remove", self.exe)
                self.assertEqual(self.registry.read_bytes(), edited)
        self.registry.write_bytes(b"\xef\xbb\xbf" + REGISTRY)  # Wine refuses this too
        self.refuse("must begin with", "install", self.exe)

    def test_a_copy_of_ours_that_was_there_comes_back(self) -> None:
        self.round_trip(self.write(self.dll, b"x64/dxgi.dll"), installs=2)

    def test_a_link_comes_back_and_its_target_is_untouched(self) -> None:
        self.dll.symlink_to(self.write("dxvk/dxgi.dll", b"DXVK"))
        self.round_trip(self.dll, installs=2)

    def test_an_update_keeps_the_first_dll(self) -> None:
        self.dll.write_bytes(b"ReShade")
        self.succeed("install", self.exe)
        self.write("the archive/x64/dxgi.dll", b"newer")
        self.succeed("install", self.exe)
        self.assertEqual(self.dll.read_bytes(), b"newer")
        self.succeed("remove", self.exe)
        self.assertEqual(self.dll.read_bytes(), b"ReShade")

    def test_a_dll_put_over_ours_is_never_lost(self) -> None:
        self.dll.write_bytes(b"first")
        self.succeed("install", self.exe)
        self.dll.write_bytes(b"second")
        self.assertIn("no longer vkdxgi's", self.succeed("install", self.exe))
        self.succeed("remove", self.exe)
        self.assertEqual(self.dll.read_bytes(), b"second")
        self.assertEqual(self.dll.with_name("dxgi.dll.before-vkdxgi").read_bytes(), b"first")

    def interrupt_everywhere(self, command: str, installed: bool, then_install: bool) -> None:
        self.dll.write_bytes(b"ReShade")
        self.registry.write_bytes(REGISTRY + OWN_OVERRIDES)
        before = self.state()
        step, code = 0, KILLED
        while code:
            step += 1
            if installed:
                self.succeed("install", self.exe)
            code = self.start(command, self.exe, kill_at=step).returncode
            self.assertIn(code, (0, KILLED))
            if then_install:
                self.succeed("install", self.exe)
                self.assert_installed(self.dll)
            self.succeed("remove", self.exe)
            self.assertEqual(self.state(), before, f"killed at step {step}")
        self.assertGreater(step, 5)

    def test_an_interrupted_install_can_be_removed(self) -> None:
        self.interrupt_everywhere("install", installed=False, then_install=False)

    def test_an_interrupted_install_can_be_repeated(self) -> None:
        self.interrupt_everywhere("install", installed=False, then_install=True)

    def test_an_interrupted_update_can_be_removed(self) -> None:
        self.interrupt_everywhere("install", installed=True, then_install=False)

    def test_an_interrupted_removal_can_be_repeated(self) -> None:
        self.interrupt_everywhere("remove", installed=True, then_install=False)

    def test_the_dll_fits_the_program(self) -> None:
        for image, expected in (program(0x14c), "x32"), (program(0x14c, 1), "x64"), (program(0x14c, 3), "x32"):
            self.exe.write_bytes(image)
            self.succeed("install", self.exe)
            self.assertEqual(self.dll.read_text(), f"{expected}/dxgi.dll")

    def test_dcomp_is_installed_only_on_request(self) -> None:
        for wanted in True, False:
            self.succeed("install", *(["--dcomp"] if wanted else []), self.exe)
            self.assertEqual(self.exe.with_name("dcomp.dll").exists(), wanted)
            self.assertEqual(b'"dcomp"="native,builtin"' in self.registry.read_bytes(), wanted)

    def test_two_programs_share_a_folder(self) -> None:
        second = self.write(self.exe.with_name("editor.exe"), program(0x8664))
        narrow = self.write(self.exe.with_name("old.exe"), program(0x14c))
        before = self.state()
        self.succeed("install", self.exe)
        self.succeed("install", second)
        self.refuse("cannot serve both", "install", narrow)
        self.succeed("remove", self.exe)
        self.assert_installed(self.dll)
        self.succeed("remove", second)
        self.assertEqual(self.state(), before)

    def test_two_games_share_a_name(self) -> None:
        second = self.write("other/Game.exe", program(0x8664))
        before = self.state()
        self.succeed("install", self.exe)
        self.succeed("install", second)
        self.succeed("remove", self.exe)
        self.assert_installed(second.with_name("dxgi.dll"))
        self.succeed("remove", second)
        self.assertEqual(self.state(), before)

    def test_the_prefix_is_found(self) -> None:
        self.write("steamapps/appmanifest_42.acf", b'"AppState"\n{\n\t"installdir"\t\t"A Game"\n}\n')
        for exe, prefix in [("steamapps/common/A Game/bin/a.exe", "steamapps/compatdata/42/pfx"),
                            ("bottle/drive_c/Games/b.exe", "bottle"), ("named/c.exe", "named")]:
            flags = [f"--prefix={self.root}/named"] if prefix == "named" else []
            registry = self.write(f"{prefix}/user.reg", REGISTRY)
            self.succeed("install", *flags, self.write(exe, program(0x8664)))
            self.assertIn(OURS, registry.read_bytes())
        self.assertEqual(self.registry.read_bytes(), REGISTRY)

    def test_removal_outlives_the_prefix_and_a_move(self) -> None:
        self.succeed("install", self.exe)
        shutil.rmtree(self.registry.parent)
        moved = self.exe.parent.rename(self.root / "moved")
        self.succeed("remove", "--prefix", self.registry.parent, moved / "game.exe")
        self.assertEqual(os.listdir(moved), ["game.exe"])

    def test_mistakes_are_refused_and_change_nothing(self) -> None:
        self.refuse("No such file", "install", self.root / "missing.exe")
        self.refuse("no Windows game", "install", self.write("empty/readme.txt", "").parent)
        self.write("blocked/.vkdxgi-scratch/in the way", "")
        self.refuse("cannot be written", "install", self.write("blocked/b.exe", GAME))
        self.refuse("nor a game", "install", "Half-Life 3")
        self.refuse("not a Windows program", "install", self.write("start.sh", b"#!/bin/sh\n" * 20))
        self.refuse("not a Windows program", "install", self.write("short.exe", program(0x8664)[:70]))
        self.refuse("processor", "install", self.write("arm.exe", program(0xaa64)))
        self.refuse("not a Wine prefix", "install", "--prefix", self.root, self.exe)

    def test_an_install_of_version_1_can_be_updated_and_removed(self) -> None:
        """The sample is what release 1.0.0 left behind. It never changes: each later installer must undo it."""
        sample = Path(__file__).with_name("install-v1")
        self.dll.write_bytes(b"ReShade")
        self.registry.write_bytes(REGISTRY + OWN_OVERRIDES)
        before = self.state()
        for commands in ["remove"], ["install", "remove"]:
            self.dll.rename(self.dll.with_name("dxgi.dll.before-vkdxgi"))
            self.dll.write_bytes(b"vkdxgi 1.0.0")
            self.registry.write_bytes((sample / "user.reg").read_bytes())
            record = (sample / "vkdxgi-install.json").read_text().replace("/home/player", str(self.root / "home"))
            self.exe.with_name("vkdxgi-install.json").write_text(record)
            for command in commands:
                self.succeed(command, self.exe)
            self.assertEqual(self.state(), before)

    def test_a_tilde_in_the_prefix_is_the_home_folder(self) -> None:
        registry = self.write("home/Games/pfx/user.reg", REGISTRY)
        self.succeed("install", "--prefix=~/Games", self.exe)
        self.assertIn(OURS, registry.read_bytes())

    def test_a_newer_or_damaged_record_is_left_alone(self) -> None:
        self.succeed("install", self.exe)
        path = self.exe.with_name("vkdxgi-install.json")
        record = json.loads(path.read_text())
        self.assertEqual(record["version"], 1)
        outside = record | {"files": [record["files"][0] | {"name": "../dxgi.dll"}]}
        for text, reason in (json.dumps({"version": 2}), "newer"), ("{", "damaged"), (json.dumps(outside), "damaged"):
            path.write_text(text)
            self.refuse(reason, "remove", self.exe)

    def test_the_one_file_runs_through_a_link_and_knows_its_version(self) -> None:
        link = self.root / "bin/vkdxgi"
        link.symlink_to(self.command)
        self.command = link
        self.assertRegex(self.popen("--version").communicate()[0], r"^vkdxgi \d+\.\d+\.\d+\n$")
        self.assertIn("Installed", self.popen("install", self.exe, stderr=subprocess.DEVNULL).communicate()[0])
        self.assert_installed(self.dll)

    def test_a_folder_leads_to_the_program_that_draws(self) -> None:
        for name in "UnityCrashHandler64.exe", "unins000.exe", "_CommonRedist/vc.exe":
            self.write(self.exe.parent / name, GAME)
        self.write(self.exe.with_name("tool.exe"), program())
        self.assert_installs([self.exe.parent], self.exe, self.registry.parent)
        self.write(self.exe.with_name("game_dx12.exe"), program(imports=["d3d12.dll"]))
        self.refuse("several programs.*game.exe.*game_dx12.exe", "install", self.exe.parent)

    def test_an_unreal_game_gets_it_beside_its_real_program(self) -> None:
        stub = self.write("Stray/Stray.exe", GAME)
        real = self.write("Stray/Hk/Binaries/Win64/Stray-Win64-Shipping.exe", GAME)
        self.write("Stray/Engine/Binaries/Win64/CrashReportClient.exe", GAME)
        for given in stub, stub.parent, real:
            self.assert_installs([given], real, self.registry.parent)
        self.succeed("install", stub)
        shutil.rmtree(stub.parent)
        self.succeed("remove", stub)
        self.assertEqual(self.registry.read_bytes(), REGISTRY)

    def test_a_crash_handler_or_a_launcher_gets_a_warning(self) -> None:
        for name, role in ("UnityCrashHandler64.exe", "a crash handler"), ("GameLauncher.exe", "a launcher"):
            exe = self.write(self.exe.with_name(name), program())
            said = self.assert_installs([exe], exe, self.registry.parent)
            self.assertRegex(said, f"(?s)warning: {name} looks like {role}.*game.exe")

    def test_an_anti_cheat_gets_a_warning_before_any_change(self) -> None:
        self.assertNotIn("anti-cheat", self.assert_installs([self.exe], self.exe, self.registry.parent))
        for exe, sign, name in [("a/a.exe", "a/EasyAntiCheat/x", "Easy Anti-Cheat"),
                                ("b/bin/x64/b.exe", "b/BattlEye/x", "BattlEye"),
                                ("c/P/Binaries/Win64/P-Win64-Shipping.exe", "c/start_protected_game.exe", "Easy")]:
            self.write(sign, "")
            said = self.start("install", self.write(exe, GAME), kill_at=1).stdout
            self.assertRegex(said, f"warning: .*anti-cheat.*{name}")

    def test_a_windows_path_names_the_prefix_too(self) -> None:
        exe = self.write("home/.wine/drive_c/Program Files/My Game/Game.exe", GAME)
        self.assert_installs([r"c:\program files\my game\GAME.EXE"], exe, self.registry.parent)
        other = self.prefix("other")
        (other / "dosdevices").mkdir()
        (other / "dosdevices/d:").symlink_to(self.exe.parent)
        self.assert_installs(["--prefix", other, "D:/game.exe"], self.exe, other)
        self.write("other/drive_c/Program Files/My Game/Game.exe", GAME)
        self.env["WINEPREFIX"] = str(other)
        self.refuse("several prefixes", "install", r"C:\Program Files\My Game\Game.exe")

    def test_wineprefix_serves_a_game_that_no_launcher_lists(self) -> None:
        self.env["WINEPREFIX"] = str(self.prefix("named"))
        self.assert_installs([self.exe], self.exe, self.root / "named")
        self.refuse("not certain.*own.*named", "install", self.write(self.prefix("own") / "drive_c/g.exe", GAME))
        self.env["WINEPREFIX"] = str(self.root / "missing")
        self.refuse("not a Wine prefix", "install", self.exe)

    def test_a_whole_prefix_gets_both_dlls_and_comes_back(self) -> None:
        prefix = self.prefix("whole")
        before = self.state()
        for words in ["--prefix", prefix], ["--system", prefix], ["--system", "--prefix", prefix, self.exe]:
            for _ in range(2):
                self.succeed("install", *words)
            self.assertEqual((prefix / "drive_c/windows/system32/dxgi.dll").read_text(), "x64/dxgi.dll")
            self.assertEqual((prefix / "drive_c/windows/syswow64/dxgi.dll").read_text(), "x32/dxgi.dll")
            self.assertRegex((prefix / "user.reg").read_bytes(), rb"\[Software\\\\Wine\\\\DllOverrides\].*\n" + OURS)
            self.assertEqual(self.succeed("status").count("intact, current"), 2)
            self.refuse("Add --system", "remove", prefix)
            self.succeed("remove", *words)
            self.assertEqual(self.state(), before)

    def test_an_interrupted_install_for_a_prefix_can_be_removed(self) -> None:
        prefix = self.prefix("whole")
        before = self.state()
        for step in range(1, 100):
            code = self.start("install", "--prefix", prefix, kill_at=step).returncode
            self.succeed("remove", "--prefix", prefix)
            self.assertEqual(self.state(), before, f"killed at step {step}")
            if code != KILLED:
                break
        self.assertEqual(code, 0)

    def test_protons_prefix_is_sent_to_run(self) -> None:
        self.refuse("vkdxgi run --system", "install", "--system", self.prefix("steamapps/compatdata/7/pfx"))

    def test_status_tells_intact_from_damaged_old_and_gone(self) -> None:
        self.assertIn("not installed", self.succeed("status"))
        self.succeed("install", self.exe)
        self.assertRegex(self.succeed("status"), r"game.exe \(x64\) in .*Pokémon.*\n.*\.wine\n  intact, current")
        self.write("the archive/x64/dxgi.dll", "newer")
        self.assertIn("intact, not current", self.succeed("status", self.exe))
        self.dll.write_text("the game's update")
        self.registry.write_bytes(REGISTRY)
        self.assertIn("dxgi.dll has been replaced; the override for dxgi is missing", self.succeed("status"))
        shutil.rmtree(self.exe.parent)
        self.assertIn("GONE", self.succeed("status"))

    def test_a_copy_made_by_hand_is_listed_and_removed_but_no_other_dll(self) -> None:
        before = self.state()
        for data, age in (b"x64/dxgi.dll", "current"), (program(product="vkdxgi"), "not current"):
            self.dll.write_bytes(data)
            self.assertIn(f"copied by hand, {age}", self.succeed("status", self.exe))
            self.succeed("remove", self.exe.parent if age == "current" else self.exe)
            self.assertEqual(self.state(), before)
        self.dll.write_bytes(program(product="DXVK"))
        self.assertIn("not installed", self.succeed("remove", self.exe))
        self.succeed("remove", self.command.parent / "x64")
        self.assertTrue(self.dll.exists() and (self.command.parent / "x64/dxgi.dll").exists())

    def test_the_override_of_a_deleted_game_is_cleared_and_its_namesakes_stays(self) -> None:
        second = self.write("other/game.exe", GAME)
        for words in self.exe, self.exe.parent:
            self.succeed("install", second)
            alone = self.registry.read_bytes()
            self.succeed("install", self.write(self.exe, GAME))
            shutil.rmtree(self.exe.parent)
            self.assertIn("Cleared the override", self.succeed("remove", words))
            self.assertEqual(self.registry.read_bytes(), alone)
        shutil.rmtree(second.parent)
        self.succeed("remove", "game.exe")
        self.assertEqual(self.registry.read_bytes(), REGISTRY)
        self.assertIn("not installed", self.succeed("status"))

    def test_a_moved_game_is_removed_by_either_path(self) -> None:
        for first, second in ("moved", "game"), ("game", "moved"):
            self.succeed("install", self.write("game/game.exe", GAME))
            (self.root / "game").rename(self.root / "moved")
            self.succeed("remove", self.root / first / "game.exe")
            self.assertEqual(self.registry.read_bytes(), REGISTRY)
            self.start("remove", self.root / second / "game.exe")
            self.assertEqual(os.listdir(self.root / "moved"), ["game.exe"])
            self.assertIn("not installed", self.succeed("status"))
            shutil.rmtree(self.root / "moved")

    def test_the_override_of_version_1_is_found_after_its_game_was_deleted(self) -> None:
        self.registry.write_bytes(Path(__file__).with_name("install-v1").joinpath("user.reg").read_bytes())
        shutil.rmtree(self.exe.parent)
        self.assertRegex(self.succeed("status"), "vkdxgi remove --prefix .* game.exe")
        self.succeed("remove", self.exe)
        self.assertEqual(self.registry.read_bytes(), REGISTRY + OWN_OVERRIDES)

    def test_it_works_without_a_place_for_its_list(self) -> None:
        self.write("home/.local", "a file")
        self.round_trip(self.dll)

    def test_wine_reads_and_rewrites_the_override(self) -> None:
        exe = self.write("Jeux/Éclair [ゲーム] é1.exe", program(0x8664))
        with wine.fresh_prefix() as prefix:
            env = wine.environment(prefix, "", {}) | {"LC_ALL": "C.UTF-8"}

            def reg(verb: str, *args: str) -> tuple[int | None, str]:
                key = rf"HKCU\Software\Wine\AppDefaults\{exe.name}\DllOverrides"
                return wine.run_logged(["wine", "reg", verb, key, *args], env, self.root, 120)

            self.succeed("install", "--prefix", prefix, exe)
            subprocess.run(["wineserver", "--persistent"], env=env, check=True, stderr=subprocess.DEVNULL)
            self.assertIn("native,builtin", reg("query", "/v", "dxgi")[1])
            self.assertEqual(reg("add", "/v", "other", "/d", "native", "/f")[0], 0)
            self.refuse("Wine is running", "remove", exe)
            wine.stop_wine(prefix)
            self.succeed("remove", exe)
            self.assertRegex(reg("query")[1], r"DllOverrides\s+other\s+REG_SZ\s+native\s*$")
            self.assertNotIn(r"\\vkdxgi", (prefix / "user.reg").read_text())


if __name__ == "__main__":
    unittest.main()
