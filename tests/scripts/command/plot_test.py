"""vkdxgi plot."""
import subprocess
import unittest
from xml.etree import ElementTree

from player import PlayerTest

RELEASED = ("Application,ProcessID,SwapChainAddress,Runtime,SyncInterval,PresentFlags,Dropped,TimeInSeconds,"
            "msInPresentAPI,msBetweenPresents")
TIMES = [0] + [10] * 198 + [40, 60]
FIGURES = "mean 96.2 fps (10.40 ms), 1% low 20.0 fps (50.00 ms)"


def log(times, lags=None, chain="0x1"):
    rows = [f"game.exe,32,{chain},DXGI,1,0,0,{index / 100:.4f},0.100,{time:.3f}" for index, time in enumerate(times)]
    if lags:
        return f"{RELEASED},GPUTime,DisplayLatency\n" + "".join(f"{r},NA,{lag}\n" for r, lag in zip(rows, lags))
    return "\n".join([RELEASED, *rows, ""])


WITH_LAG = log(TIMES, ["NA"] + ["12.500", "NA", "13.500", "NA"] * 50)


class PlotTest(PlayerTest):
    def plot(self, *texts):
        paths = [self.write(f"<{index}> & é.csv", text) for index, text in enumerate(texts)]
        said = self.succeed("plot", *paths, "-o", "out.svg")
        return said, ElementTree.parse(self.root / "out.svg").getroot()

    def test_two_logs_are_drawn_on_one_scale_with_their_figures(self):
        said, svg = self.plot(WITH_LAG, log([0] + [20] * 100))
        self.assertIn(f"{FIGURES}, lag 13.0 ms", said)
        self.assertIn("mean 50.0 fps (20.00 ms), 1% low 50.0 fps (20.00 ms), lag not known", said)
        for words in "<0> & é.csv", "mean 96.2 fps", "1% low 20.0 fps", "lag 13.0 ms", "not in this log":
            self.assertIn(words, "".join(svg.itertext()))
        first, _, second = ([125 - float(point.split(",")[1]) for point in line.get("points").split()]
                            for line in svg.iterfind(".//{*}polyline"))
        self.assertAlmostEqual(second[0], 2 * first[0], delta=0.2)
        self.assertAlmostEqual(first[-1], 6 * first[0], delta=0.5)

    def test_a_redirected_output_gets_the_picture_alone(self):
        with self.popen("plot", self.write("a.csv", WITH_LAG), stderr=subprocess.DEVNULL) as process:
            self.assertTrue(ElementTree.fromstring(process.stdout.read()).tag.endswith("svg"))

    def test_a_log_that_was_cut_or_saved_by_a_spreadsheet_gives_the_same(self):
        for text in [WITH_LAG + "game.exe,32,0x1,DXGI,1,0,0,9.9,0.1,1", WITH_LAG.replace("\n", "\r\n").encode("utf-16"),
                     "My run\n\n" + WITH_LAG.replace(",", ";").replace(".", ",") + ";;;\n",
                     WITH_LAG.replace(",", "\t").replace("NA", "").encode("utf-8-sig"), WITH_LAG * 2]:
            self.assertIn(f"{FIGURES}, lag 13.0 ms", self.plot(text)[0])

    def test_of_several_swap_chains_the_busiest_is_drawn(self):
        said, _ = self.plot(log([0, 500, 500], chain="0x2") + log(TIMES).partition("\n")[2])
        self.assertIn("has 2 swap chains", said)
        self.assertIn(FIGURES, said)

    def test_a_long_log_gives_a_small_picture(self):
        self.plot(log([5 + index % 7 for index in range(20_000)]))
        self.assertLess((self.root / "out.svg").stat().st_size, 20_000)

    def test_what_is_no_log_is_refused(self):
        for text, reason in [("a,b\n1,2\n", "no column"), ("", "no column"), (log([0]), "no frames"),
                             (log(TIMES).replace("40.000", "soon"), "line 201.*soon"), (log([0, -1, 1]), "line 3"),
                             (log(TIMES).replace("40.000", "40,000"), "line 201.*11 cells")]:
            self.refuse(reason, "plot", self.write("a.csv", text), "-o", "out.svg")
        self.refuse("No such file", "plot", "missing.csv")
        self.refuse("one of the logs", "plot", self.write("a.csv", WITH_LAG), "-o", "a.csv")


if __name__ == "__main__":
    unittest.main()
