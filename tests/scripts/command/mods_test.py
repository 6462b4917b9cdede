"""Keeping a mod that is dxgi.dll on, by its own setting."""
import unittest

from player import GAME, KILLED, PlayerTest, program

RESHADE = program(product="ReShade", body=b"ReShadeVersion\0EnableProxyLibrary\0")
CHAINED = "[PROXY]\nEnableProxyLibrary=1\nProxyLibrary=vkdxgi.dll\n"


class ModsTest(PlayerTest):
    def beside(self, name, data=None):
        return self.exe.with_name(name) if data is None else self.write(self.exe.with_name(name), data)

    def test_reshade_loads_ours_and_its_file_comes_back_in_any_encoding(self):
        self.dll.write_bytes(RESHADE)
        for text, encoding in [(None, "ascii"), ("[GENERAL]\r\nName=é", "cp1252"), ("[GENERAL]\nA=1\n", "utf-8-sig"),
                               ("[proxy]\r\nEnableProxyLibrary = 0\r\nProxyLibrary=\r\n[B]\r\n", "utf-16")]:
            ini = self.beside("ReShade.ini", text and text.encode(encoding))
            before = self.state()
            for _ in range(2):
                self.assertIn("ReShade stays on", self.succeed("install", self.exe))
            self.assertEqual((self.dll.read_bytes(), self.beside("vkdxgi.dll").read_text()), (RESHADE, "x64/dxgi.dll"))
            self.assertRegex(ini.read_text(encoding), r"(?i)\[PROXY\]\nEnableProxyLibrary=1\nProxyLibrary=vkdxgi.dll\n")
            self.assertIn("intact, current\n  loaded by ReShade", self.succeed("status"))
            self.succeed("remove", self.exe)
            self.assertEqual(self.state(), before)

    def test_what_the_mod_saved_meanwhile_stays(self):
        self.dll.write_bytes(RESHADE)
        off = "[PROXY]\nEnableProxyLibrary=0\nProxyLibrary=old.dll\n"
        for original, after in (None, ""), ("[A]\n", ""), (off, off):
            ini = self.beside("ReShade.ini", original)
            self.succeed("install", self.exe)
            ini.write_text(f"[A]\nPreset=new\n{CHAINED}")
            self.assertIn("intact", self.succeed("status"))
            self.succeed("remove", self.exe)
            self.assertEqual(ini.read_text(), f"[A]\nPreset=new\n{after}")
            self.assertEqual(len(self.state(self.exe.parent)), 3)

    def test_a_setting_that_was_turned_off_is_damage(self):
        self.dll.write_bytes(RESHADE)
        self.succeed("install", self.exe)
        self.beside("ReShade.ini", CHAINED.replace("=1", "=0"))
        self.assertIn("ReShade.ini no longer loads vkdxgi.dll", self.succeed("status"))
        self.succeed("install", self.exe)
        self.assertIn("intact", self.succeed("status"))
        self.dll.unlink()
        self.assertIn("no longer dxgi.dll", self.succeed("status"))

    def test_special_k_imports_ours_for_the_games_bitness(self):
        for machine, architecture in (0x8664, "x64"), (0x14c, "Win32"):
            self.exe.write_bytes(program(machine))
            self.dll.write_bytes(program(machine, product="Special K", body=b"ReShade"))
            ini = self.beside("dxgi.ini", "[SpecialK.System]\r\nSilent=false\r\n".encode("utf-16"))
            self.succeed("install", self.exe)
            text = ini.read_text("utf-16")
            self.assertEqual(set(text.partition("[Import.vkdxgi]")[2].split()),
                             {f"Architecture={architecture}", "Role=dxgi", "When=Proxy", "Filename=vkdxgi.dll"})
            ini.write_text(text.replace("false", "true") + "Mode=Normal\n", "utf-16")
            self.succeed("remove", self.exe)
            self.assertEqual(ini.read_text("utf-16"), "[SpecialK.System]\nSilent=true\n")

    def test_optiscaler_finds_ours_under_the_name_that_it_tries(self):
        self.dll.write_bytes(program(product="OptiScaler"))
        before = self.state()
        self.succeed("install", self.exe)
        self.assertEqual(self.beside("dxgi-original.dll").read_text(), "x64/dxgi.dll")
        self.succeed("remove", self.exe)
        self.assertEqual(self.state(), before)

    def test_a_mod_that_cannot_be_chained_is_said_to_be_off(self):
        for index, (dll, name, data, reason) in enumerate([
                (program(product="ENB"), "enblocal.ini", "", "no setting"),
                (program(product="ReShade", body=b"ReShadeVersion"), "ReShade.ini", "", "update it"),
                (RESHADE, "ReShade.ini", "[INSTALL]\nBasePath=..\\shared", "BasePath"),
                (program(product="Special K"), "SpecialK.central", "", "another folder"),
                (program(product="Special K"), "dxgi.ini", "[Import.dxvk]\nRole=dxgi", "already imports"),
                (program(product="OptiScaler"), "plugins/dxgi.dll", RESHADE, "ahead of")]):
            exe = self.write(f"{index}/game.exe", GAME)
            self.write(f"{index}/dxgi.dll", dll)
            self.write(f"{index}/{name}", data)
            self.assertRegex(self.assert_installs([exe], exe, self.registry.parent), f"is OFF.*{reason}")

    def test_a_dll_that_reshade_loaded_is_said_to_be_off(self):
        self.dll.write_bytes(RESHADE)
        self.beside("ReShade.ini", CHAINED.replace("vkdxgi", "other"))
        self.assertIn("other.dll is OFF", self.succeed("install", self.exe))

    def test_dxvk_beside_a_mods_file_is_no_mod(self):
        self.dll.write_bytes(program(product="DXVK"))
        self.beside("ReShade.ini", "")
        self.assertNotIn("OFF", self.assert_installs([self.exe], self.exe, self.registry.parent))

    def test_an_update_turns_on_the_mod_that_version_1_set_aside(self):
        self.dll.write_bytes(b"unknown")
        self.succeed("install", self.exe)
        self.beside("dxgi.dll.before-vkdxgi", RESHADE)
        self.succeed("install", self.exe)
        self.assertEqual((self.dll.read_bytes(), self.beside("ReShade.ini").read_text()), (RESHADE, CHAINED))

    def test_a_chain_made_by_hand_is_removed(self):
        self.dll.write_bytes(RESHADE)
        self.beside("vkdxgi.dll", "x64/dxgi.dll")
        ini = self.beside("ReShade.ini", "[A]\n" + CHAINED)
        self.succeed("remove", self.exe)
        self.assertEqual((set(self.state(self.exe.parent)), ini.read_text()), ({self.exe, self.dll, ini}, "[A]\n"))

    def test_nothing_is_lost_at_any_interruption(self):
        self.dll.write_bytes(RESHADE)
        ini = self.beside("ReShade.ini", "[A]\nB=1\n")
        before = self.state()
        for verb in "install", "remove":
            for step in range(1, 100):
                if verb == "remove":
                    self.succeed("install", self.exe)
                    ini.write_text(f"{CHAINED}[A]\nB=1\n")  # the mod saves its sections in another order
                code = self.start(verb, self.exe, kill_at=step).returncode
                self.succeed("remove", self.exe)
                self.assertEqual(self.state(), before, f"{verb} killed at step {step}")
                if code != KILLED:
                    break
            self.assertEqual(code, 0)


if __name__ == "__main__":
    unittest.main()
