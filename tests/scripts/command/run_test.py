"""vkdxgi run and check, on shell scripts in the place of Wine, Proton and umu. package_test.py has a real Wine."""
import json
import os
import signal
import struct
import subprocess
import sys
import unittest

from player import GAME, KILLED, PlayerTest, program

# What a game would get.
LOOK = 'printf "dll=%s overrides=%s\\n" "$(cat "$WATCH" 2>/dev/null)" "$WINEDLLOVERRIDES"; printf "<%s>" "$@"'
IN_FORCE = "dll=x64/dxgi.dll overrides=dxgi=n,b\n"
NAME = "dxgi.dll\0".encode("utf-16-le")
# LoadLibraryExW(L"dxgi.dll", 0, LOAD_LIBRARY_SEARCH_SYSTEM32), as Microsoft's compiler makes it
SYSTEM_ONLY = program(body=b"\x33\xd2\x48\x8d\x0d" + struct.pack("<i", 6) + b"\x41\xb8\0\x08\0\0" + NAME)
SYSTEM_ONLY_32 = program(0x14c, body=b"\x68\0\x08\0\0\x6a\0\x68" + struct.pack("<I", 0x2400 + 12) + NAME)


class RunTest(PlayerTest):
    def setUp(self):
        super().setUp()
        self.env["WATCH"] = str(self.dll)
        for name in "wine", "proton", "umu-run", "reaper":
            self.script(f"bin/{name}", LOOK)

    def run_cleanly(self, *words):
        before = self.state()
        said = self.succeed("run", *words)
        self.assertEqual(self.state(), before)
        return said

    def waiting_run(self):
        """Its game ends with a line on the standard input, or with code 3 at SIGTERM."""
        self.script("bin/wine", "trap 'exit 3' TERM; echo started; read -r line")
        process = self.popen("run", "wine", self.exe, stdin=subprocess.PIPE, stderr=subprocess.DEVNULL)
        self.enterContext(process)
        self.assertEqual(process.stdout.readline(), "started\n")
        return process

    def test_the_game_is_found_in_each_launchers_line(self):
        (self.home / ".wine/dosdevices").mkdir()
        (self.home / ".wine/dosdevices/g:").symlink_to(self.exe.parent)
        self.write("home/.wine/drive_c/windows/explorer.exe", GAME)
        other = self.write("other/other.exe", GAME)
        toml = self.write("game.toml", f'[umu]\nexe = "{self.exe}"\n')
        relative = self.exe.relative_to(self.root)
        for line in [["reaper", "SteamLaunch", "AppId=7", "--", "entry-point", "--verb=waitforexitandrun", "--",
                      "/Proton 9/proton", "waitforexitandrun", self.exe, "--help", "", "-x", other],
                     ["umu-run", self.exe], ["umu-run", "--config", toml], ["wine", relative],
                     ["wine", str(relative).upper()], ["wine", self.exe.with_suffix("")], ["wine", "G:\\game.exe"],
                     ["wine", "C:\\windows\\explorer.exe", "/desktop=a,640x480", self.exe],
                     ["wine", "start", "/unix", self.exe]]:
            self.assertIn(IN_FORCE + "".join(f"<{word}>" for word in line[1:]), self.run_cleanly(*line))

    def test_the_players_overrides_stay_and_ours_comes_last(self):
        self.env["WINEDLLOVERRIDES"] = "d3d11,dxgi=b"
        self.assertIn("=d3d11,dxgi=b;dxgi=n,b;dcomp=n,b\n", self.run_cleanly("--dcomp", "--", "wine", self.exe))
        for start in [], ["env"]:
            self.assertIn("=a=n;dxgi=n,b\n", self.run_cleanly(*start, "WINEDLLOVERRIDES=a=n", "wine", self.exe))

    def test_it_goes_to_the_program_behind_a_stub_a_launcher_or_a_url(self):
        for started, real in [("U/U.exe", "U/P/Binaries/Win64/P-Win64-Shipping.exe"),
                              ("L/Launcher/launcher.exe", "L/bin/x64/game.exe"), ("E/readme", "E/game.exe"),
                              ("S/Start.exe", "S/data/game.exe")]:
            self.env["WATCH"] = str(self.write(real, GAME).with_name("dxgi.dll"))
            self.env["STEAM_COMPAT_INSTALL_PATH"] = str(self.root / real[0])
            word = self.write(started, program()) if started.endswith(".exe") else "link2ea://launchgame/7"
            self.assertIn(IN_FORCE, self.run_cleanly("proton", "run", word))

    def test_where_it_cannot_help_the_command_runs_unchanged(self):
        arm, damaged = self.write("arm/a.exe", program(0xaa64)), self.write("damaged/d.exe", GAME)
        self.write("damaged/vkdxgi-install.json", "{")
        (self.command.parent / "x32/dxgi.dll").unlink()
        blocked = self.write("blocked/b.exe", GAME)
        self.write("blocked/.vkdxgi-scratch/in the way", "")
        for word, reason in [("native-game", "no Windows program"), ("missing.exe", "is missing"), (arm, "processor"),
                             (damaged, "damaged"), (self.write("old/o.exe", program(0x14c)), "32-bit dxgi.dll"),
                             (blocked, "cannot be written")]:
            said = self.run_cleanly("wine", word)
            self.assertRegex(said, f"(?s){reason}.*without vkdxgi.*dll= overrides=\n<{word}>$")
        self.assertIn(IN_FORCE, self.run_cleanly("--no-such-option", "wine", self.exe))

    def test_the_exit_code_and_a_fatal_signal_are_passed_on(self):
        before = self.state(self.exe.parent)
        for text, code in ("exit 42", 42), ("kill -SEGV $$", -signal.SIGSEGV), ("kill -PIPE $$", -signal.SIGPIPE):
            self.script("bin/wine", f"ulimit -c 0; {text}")
            self.assertEqual(self.start("run", "wine", self.exe).returncode, code)
        self.write("bin/wine", "exit 5 # with no first line")
        self.assertEqual(self.start("run", "wine", self.exe).returncode, 5)
        self.assertEqual(self.start("run", "no-such-wine", self.exe).returncode, 127)
        self.assertEqual(self.state(self.exe.parent), before)

    def test_the_environment_is_the_launchers(self):
        with self.popen("run", "env", stderr=subprocess.DEVNULL) as process:
            self.assertEqual(dict(line.split("=", 1) for line in process.stdout.read().splitlines()), self.env)

    def test_a_signal_reaches_the_game_and_the_folder_comes_back(self):
        for number, code in (signal.SIGTERM, 3), (signal.SIGINT, -signal.SIGINT), (signal.SIGHUP, -signal.SIGHUP):
            if signal.getsignal(number) != signal.SIG_IGN:  # as under nohup, which the game would inherit
                process = self.waiting_run()
                process.send_signal(number)
                self.assertEqual(process.wait(60), code)
                self.assertEqual(os.listdir(self.exe.parent), ["game.exe"])

    def test_after_a_kill_any_command_cleans_up(self):
        self.dll.write_bytes(program(product="ReShade"))
        before = self.state(self.exe.parent)
        for words in ["status"], ["run", "true"]:
            process = self.waiting_run()
            self.assertIn("a run that is under way", self.succeed("status"))
            self.assertNotEqual(self.state(self.exe.parent), before)
            process.kill()
            process.wait()
            self.succeed(*words)
            self.assertEqual(self.state(self.exe.parent), before)

    def test_a_kill_at_any_step_is_cleaned_up(self):
        self.dll.write_bytes(program(product="ReShade"))
        self.write(self.exe.with_name("ReShade.ini"), "[A]\n")
        before = self.state(self.exe.parent)
        for step in range(1, 100):
            code = self.start("run", "true", self.exe, kill_at=step).returncode
            self.assertIn("not installed", self.succeed("status"))
            self.assertEqual(self.state(self.exe.parent), before, f"killed at step {step}")
            if code != KILLED:
                break
        self.assertEqual(code, 0)

    def test_of_two_runs_the_last_cleans_up(self):
        first, second = self.waiting_run(), self.waiting_run()
        first.communicate("\n")
        self.assertEqual(self.dll.read_text(), "x64/dxgi.dll")
        second.communicate("\n")
        self.assertEqual(os.listdir(self.exe.parent), ["game.exe"])

    def test_it_waits_for_a_game_that_outlives_its_command(self):
        game = self.write("game.py", "import mmap, os, sys\nimage = mmap.mmap(os.open(sys.argv[1], os.O_RDWR), 0)\n"
                          "if os.fork():\n    sys.exit(4)\n"
                          "print('started', flush=True)\ninput()\nprint(open(os.environ['WATCH']).read())")
        with self.popen("run", sys.executable, game, self.exe, stdin=subprocess.PIPE, stderr=subprocess.DEVNULL) as run:
            self.assertEqual(run.stdout.readline(), "started\n")
            self.assertRaises(subprocess.TimeoutExpired, run.wait, 1)
            self.assertEqual((run.communicate("\n")[0], run.returncode), ("x64/dxgi.dll\n", 4))
        self.assertEqual(os.listdir(self.exe.parent), ["game.exe"])

    def test_an_install_is_used_and_stays(self):
        self.succeed("install", self.exe)
        self.write("the archive/x64/dxgi.dll", "newer")
        self.assertRegex(self.run_cleanly("wine", self.exe), f"(?s)Another build.*{IN_FORCE}")

    def test_an_anti_cheat_is_shown_on_the_desktop(self):
        self.write(self.exe.with_name("EasyAntiCheat") / "a", "")
        self.env["NOTIFIED"] = str(self.root / "notified")
        self.assertIn("anti-cheat", self.start("run", "wine", self.exe).stdout)
        self.assertIn("Easy Anti-Cheat", (self.root / "notified").read_text())

    def test_ours_is_put_back_after_proton_has_rewritten_the_system_folder(self):
        prefix = self.prefix("compatdata/7/pfx")
        self.env |= {"STEAM_COMPAT_DATA_PATH": str(prefix.parent)}
        self.script("bin/proton", 'rm "$WATCH"; echo DXVK >"$WATCH"\n'
                    f'for _ in $(seq 3000); do grep -q dxgi "$WATCH" && break; sleep 0.02; done; {LOOK}')
        for image, flags, folder, bits in [(SYSTEM_ONLY, [], "system32", 64), (SYSTEM_ONLY_32, [], "syswow64", 32),
                                           (GAME, ["--system"], "system32", 64)]:
            self.exe.write_bytes(image)
            self.env["WATCH"] = str(prefix / f"drive_c/windows/{folder}/dxgi.dll")
            self.assertIn(f"dll=x{bits}/dxgi.dll", self.run_cleanly(*flags, "proton", "run", self.exe))

    def test_only_a_program_that_passes_ours_over_is_said_to(self):
        ordinary = program(body=SYSTEM_ONLY[1536:].replace(b"\x41\xb8\0\x08", b"\x41\xb8\0\0"))
        importing = program(imports=["dxgi.dll"], body=SYSTEM_ONLY[1536:])
        by_path = program(body=b"GetSystemDirectoryW\0" + "\\dxgi.dll".encode("utf-16-le"))
        for image, expected in (SYSTEM_ONLY, True), (by_path, True), (ordinary, False), (importing, False):
            self.exe.write_bytes(image)
            self.assertEqual("only from the system folder" in self.succeed("install", self.exe), expected)

    def diagnosing_proton(self, report):
        self.env["STEAM_COMPAT_DATA_PATH"] = str(self.prefix("compatdata/7/pfx").parent)
        self.script("bin/proton", f"{LOOK}; cat \"$2\"; while [ \"$1\" != --output ]; do shift; done\n"
                    f"echo '{report}' >\"$(printf %s \"${{2#Z:}}\" | tr '\\\\' /)\"; exit 1")

    def test_check_runs_the_diagnosis_in_the_games_place(self):
        self.diagnosing_proton("One problem")
        self.exe.write_bytes(SYSTEM_ONLY)
        before = self.state()
        result = self.start("check", "proton", "waitforexitandrun", self.exe, "-windowed")
        self.assertEqual(result.returncode, 1)
        game = "Z:" + str(self.exe).replace("/", "\\")
        self.assertRegex(result.stdout, f"{IN_FORCE}<waitforexitandrun><.*/vkdxgi-info.exe><--output>")
        self.assertIn(f"<{game}>x64/vkdxgi-info.exeOne problem\n", result.stdout)
        saved = self.home / ".local/state/vkdxgi/check.txt"
        self.assertRegex(saved.read_text(), "^One problem\n.*only from the system folder")
        saved.unlink()
        self.assertEqual(self.state(), before)

    def test_check_gives_json_alone_on_request(self):
        self.diagnosing_proton('{"format": 1}')
        self.exe.write_bytes(SYSTEM_ONLY)
        with self.popen("check", "--json", "proton", "run", self.exe, stderr=subprocess.DEVNULL) as process:
            self.assertEqual(json.load(process.stdout)["format"], 1)

    def test_check_never_starts_the_game_or_another_wine_in_protons_prefix(self):
        self.refuse("whole command", "check", self.exe)
        self.refuse("whole command", "check", "wine", "notepad")
        self.env["WINEPREFIX"] = str(self.prefix("compatdata/7/pfx"))
        (self.root / "bin/proton").unlink()
        self.refuse("would rewrite it", "check", "wine", self.exe)

    def test_check_says_so_when_wine_does_not_start(self):
        result = self.start("check", "true", self.exe)
        self.assertEqual(result.returncode, 2)
        self.assertIn("no report", result.stdout)


if __name__ == "__main__":
    unittest.main()
