"""A made-up player's machine for the tests of the vkdxgi command: a home, a release, prefixes and games."""
import os
import struct
import subprocess
import sys
import tempfile
import traceback
import unittest
from pathlib import Path

TOP = Path(__file__).resolve().parents[3]
sys.path[:0] = [str(TOP / "tools"), str(TOP / "scripts")]
import bundle  # noqa: E402
from vkdxgi import cli, release  # noqa: E402
from vkdxgi.changes import registry  # noqa: E402

REGISTRY = b'WINE REGISTRY Version 2\n\n#arch=win64\n\n[Control Panel\\\\Desktop] 1\n#time=1\n"A"="b"\n'
OURS = b'"dxgi"="native,builtin"'
COMMAND = bundle.bundle(".")
KILLED = 137


def program(machine=0x8664, clr_flags=0, imports=(), product="", body=b""):
    """An .exe or DLL with one section, at address 0x2000. `body` begins at 0x2400."""
    image = bytearray(1536)
    size, table = (240, 64 + 24 + 108) if machine == 0x8664 else (224, 64 + 24 + 92)
    struct.pack_into("<2s58xI4sHH12xH", image, 0, b"MZ", 64, b"PE", machine, 1, size)
    struct.pack_into("<I8xI4xI92xI", image, table, 16, 0x2080, 0x2300, 0x2008 if clr_flags else 0)
    struct.pack_into("<III", image, 64 + 24 + size + 12, 0x2000, 1024 + len(body), 512)
    struct.pack_into("<I", image, 512 + 8 + 16, clr_flags)
    for index, name in enumerate(imports):
        struct.pack_into("<I", image, 512 + 0x80 + 20 * index + 12, 0x2200 + 32 * index)
        struct.pack_into("32s", image, 512 + 0x200 + 32 * index, name.encode())
    if product:
        text = f"VS_VERSION_INFO\0ProductName\0\0{product}\0ProductVersion\0" + "0.9\0"
        struct.pack_into("256s", image, 512 + 0x300, text.encode("utf-16-le"))
    return bytes(image) + body


GAME = program(imports=["d3d11.dll"])


def kill_before_change(number):
    def watch(event, args):
        nonlocal number
        if event in ("os.rename", "os.remove", "os.chmod") or (event == "open" and args[2] & os.O_CREAT):
            number -= 1
            if not number:
                os._exit(KILLED)
    sys.addaudithook(watch)


class PlayerTest(unittest.TestCase):
    def setUp(self):
        scratch = tempfile.TemporaryDirectory()
        self.addCleanup(scratch.cleanup)
        self.root = Path(scratch.name).resolve()
        self.home = self.root / "home"
        self.command = self.write("the archive/vkdxgi", COMMAND)
        for name in "x64/dxgi.dll", "x32/dxgi.dll", "x64/dcomp.dll", "x64/vkdxgi-info.exe":
            self.write(f"the archive/{name}", name)
        self.registry = self.write("home/.wine/user.reg", REGISTRY)
        self.exe = self.write("Mes jeux/Pokémon [été]/game.exe", GAME)
        self.dll = self.exe.with_name("dxgi.dll")
        # On this PATH, a notification is a line of output.
        self.script("bin/notify-send", 'echo "notified: $2" >>"$NOTIFIED"')
        self.env = {"HOME": str(self.home), "PATH": f"{self.root}/bin:/usr/bin:/bin", "NOTIFIED": os.devnull}

    def write(self, name, data):
        path = self.root / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(data.encode() if isinstance(data, str) else data)
        return path

    def script(self, name, text):
        path = self.write(name, f"#!/bin/sh\n{text}\n")
        path.chmod(0o755)
        return path

    def prefix(self, name):
        self.write(f"{name}/drive_c/windows/system32/dxgi.dll", program(product="DXVK"))
        self.write(f"{name}/drive_c/windows/syswow64/dxgi.dll", program(0x14c, product="DXVK"))
        return self.write(f"{name}/user.reg", REGISTRY).parent

    def state(self, folder=None):
        return {path: (path.lstat().st_mode, path.read_bytes()) for path in (folder or self.root).rglob("*")
                if path.is_file()}

    def start(self, *args, kill_at=0):
        """Run the command in a fork of this process, which is ten times as quick as a new Python."""
        with tempfile.TemporaryFile("a+", errors="replace") as output:
            child = os.fork()
            if not child:
                code = 70
                try:
                    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
                    for stream in 1, 2:
                        os.dup2(output.fileno(), stream)
                    sys.stdout, sys.stderr = (open(stream, "w", 1, closefd=False) for stream in (1, 2))
                    os.environ.clear()
                    os.environ.update(self.env)
                    os.chdir(self.root)
                    os.fsync = lambda descriptor: None
                    release.__file__ = str(self.command / "vkdxgi/release.py")
                    registry.WINE_TIMEOUT = 0.5
                    sys.argv = ["vkdxgi", *map(str, args)]
                    kill_before_change(kill_at)
                    code = cli.main()
                except SystemExit as end:
                    code = end.code
                except BaseException:
                    traceback.print_exc()
                finally:
                    sys.stdout.flush()
                    os._exit(code)
            code = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
            output.seek(0)
            return subprocess.CompletedProcess(args, code, output.read())

    def popen(self, *args, **options):
        """Run the one file that ships, in a Python with no packages."""
        return subprocess.Popen([sys.executable, "-ISB", self.command, *args], env=self.env, text=True,
                                stdout=subprocess.PIPE, **options)

    def succeed(self, *args):
        result = self.start(*args)
        self.assertEqual(result.returncode, 0, result.stdout)
        return result.stdout

    def refuse(self, reason, *args):
        before = self.state()
        result = self.start(*args)
        self.assertEqual(result.returncode, 1, result.stdout)
        self.assertRegex(result.stdout, f"(?ms)^vkdxgi: .*{reason}")
        self.assertEqual(self.state(), before)

    def assert_installs(self, words, exe, prefix):
        """These words install for that program in that prefix alone, and remove it again. Give what was said."""
        before = self.state()
        said = self.succeed("install", *words)
        self.assertEqual(exe.with_name("dxgi.dll").read_bytes(), b"x64/dxgi.dll")
        self.assertEqual([path.parent for path in self.root.rglob("user.reg") if OURS in path.read_bytes()], [prefix])
        self.assertIn(rf"\\{exe.name}\\DllOverrides", (prefix / "user.reg").read_text())
        self.succeed("remove", *words)
        self.assertEqual(self.state(), before)
        return said
