"""How scripts/bench reads and judges figures. Nothing is timed here."""
import sys
import unittest
from pathlib import Path
from xml.etree import ElementTree

sys.path.insert(0, str(Path(__file__).resolve().parents[2] / "scripts"))
from lib.bench import judge, plot, runner  # noqa: E402


def met(verdicts: list[judge.Verdict]) -> list[bool]:
    return [verdict.met for verdict in verdicts]


class BenchTest(unittest.TestCase):
    def test_a_run_counts_only_if_it_finished(self) -> None:
        self.assertEqual(runner.read_figures(0, "noise\nmemory 1\nmemory 2.5\ndone 1\n")["memory"], [1, 2.5])
        with self.assertRaisesRegex(runner.RunFailed, "never seen"):
            runner.read_figures(1, "time 1\nerror the last frame was never seen\n")
        with self.assertRaises(runner.RunFailed):
            runner.read_figures(0, "time 1\n")

    def test_a_ratio_is_of_medians(self) -> None:
        results: judge.Results = {"ours": [{"time": [time]} for time in (1, 90, 2)], "peer": [{"time": [8]}]}
        verdicts = judge.ratios(("ours", "peer", 0.25), ("ours", "peer", 0.2))(results)
        self.assertEqual((verdicts[0].value, met(verdicts)), (0.25, [True, False]))

    def test_pacing_sees_drift_jitter_and_spinning(self) -> None:
        def paced(frames: list[float], cpu: float) -> list[bool]:
            return met(judge.pacing()({"ours": [{"frames": frames * 50, "intervals": [2] * 100, "refresh": [100],
                                                 "cpu": [cpu]}]}))

        self.assertEqual(paced([19.5, 20.5], 0.1), [True, True, True])
        self.assertEqual(paced([20.2, 20.2], 0.1), [False, True, True])
        self.assertEqual(paced([18, 22], 1), [True, False, False])

    def test_flatness_sees_a_leak(self) -> None:
        steady: runner.Figures = {"memory": [9000] * 9 + [20000], "handles": [40] * 10, "allocations": [0]}
        leaking: runner.Figures = {"memory": [400.0 * n for n in range(10)], "handles": [40] * 7 + [41] * 3,
                                   "allocations": [1]}
        self.assertEqual(met(judge.flatness({"ours": [steady]})), [True] * 3)
        self.assertEqual(met(judge.flatness({"ours": [leaking]})), [False] * 3)
        self.assertEqual(met(judge.flatness({"ours": [leaking], "DXVK": [steady]})), [False] * 3)
        self.assertEqual(met(judge.flatness({"ours": [leaking], "DXVK": [leaking]})), [True, False, False])

    def test_the_plot_puts_slower_frames_higher(self) -> None:
        svg = plot.plot({"a < b": {"ours": [{"time": [2], "frames": [2, 2]}],
                                   "DXVK": [{"time": [20], "frames": [20, 20]}]}})
        ours, theirs = (float(line.attrib["points"].split(",")[-1])
                        for line in ElementTree.fromstring(svg).findall(".//{*}polyline"))
        self.assertEqual((ours, theirs), (plot.TOP + 0.9 * plot.HEIGHT, plot.TOP))


if __name__ == "__main__":
    unittest.main()
