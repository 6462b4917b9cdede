"""How scripts/bench reads and judges figures. Nothing is timed here."""
import sys
import unittest
from pathlib import Path
from xml.etree import ElementTree

sys.path.insert(0, str(Path(__file__).resolve().parents[2] / "scripts"))
from lib.bench import judge, plot, runner  # noqa: E402
from lib.bench.latency import chart, command, figures, scenes, table  # noqa: E402
from lib.bench.latency.figures import Figures  # noqa: E402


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


class LatencyTest(unittest.TestCase):
    SCENE = scenes.scene("plain", "A < B", "cpu=4", auto=18, lowest=10, limit=60)
    ROW = {"auto": Figures(18, 59, 2.5), "lowest": Figures(10, 57.1, 4), "game": Figures(50.5, 60, 0),
           "peer": Figures(50, 60, 1), "latencySleep": Figures(9, 60, 20), "maxFrameLatency": Figures(33, 60, 1)}

    def missed(self, scene: scenes.Scene = SCENE, **changed: Figures) -> list[str]:
        return [verdict.what for verdict in figures.judge(scene, self.ROW | changed) if not verdict.met]

    def test_lag_is_to_the_first_showing_of_each_frame_after_the_game_has_settled(self) -> None:
        game = "".join(f"F {n} {1000 + 100 * n} 0\n" for n in range(37))
        early = [f"P {n} 2 0 0 {1900 + 100 * n}" for n in range(26)]
        shown = [f"P {n} 2 0 0 {1000 + 100 * n + lag}" for n in range(26, 37) if n != 30 for lag in (80, 30)]
        found = figures.read_figures(game, "\n".join(["C 0 3 2", *early, "P 30 1 0 0 0", *shown]))
        self.assertEqual(found, Figures(30, 9, 100 / 9))
        with self.assertRaisesRegex(runner.RunFailed, "too few"):
            figures.read_figures(game, "\n".join(early))

    def test_each_figure_is_the_median_of_its_rounds(self) -> None:
        self.assertEqual(figures.median_of([Figures(1, 60, 9), Figures(2, 30, 0), Figures(90, 59, 1)]),
                         Figures(2, 59, 1))

    def test_each_target_can_be_missed_alone(self) -> None:
        self.assertEqual(self.missed(), [])
        for name, changed, what in [
                ("auto", Figures(18.1, 60, 0), "lag"), ("lowest", Figures(10.1, 60, 0), "lag"),
                ("auto", Figures(9, 58.7, 0), "rate lost"), ("lowest", Figures(9, 56.9, 0), "rate lost"),
                ("auto", Figures(9, 60, 2.6), "uneven"), ("lowest", Figures(9, 60, 4.1), "uneven"),
                ("auto", Figures(9, 200, 0), "frames a second"), ("game", Figures(52, 60, 0), "behind DXVK")]:
            (verdict,) = self.missed(**{name: changed})
            self.assertRegex(verdict, f"^{name}, .*{what}")

    def test_a_scene_of_words_has_only_the_targets_against_its_peer(self) -> None:
        (scene,) = command.choose_scenes(["d3d12=1 gpu=90 SIM_HZ=30"])
        self.assertEqual((scene.peer, scene.contenders), ("Wine", ["auto", "lowest", "game", "peer"]))
        self.assertEqual(self.missed(scene, auto=Figures(99, 60, 0), game=Figures(99, 60, 0)), [])
        self.assertEqual(len(self.missed(scene, auto=Figures(99, 30, 0))), 1)

    def test_scenes_are_chosen_by_name(self) -> None:
        self.assertEqual([scene.name for scene in command.choose_scenes(["d3d12*", "fast", "d3d12_vsync"])],
                         ["d3d12_vsync", "d3d12_gpu_bound", "fast"])
        self.assertEqual(command.choose_scenes([]), scenes.SCENES)
        for wrong in "vsink", "cpu=4 gpu", "=4":
            self.assertRaises(ValueError, command.choose_scenes, [wrong])

    def test_the_table_says_what_the_best_setting_of_the_peer_costs(self) -> None:
        def best(**changed: Figures) -> str:
            return table.markdown([(self.SCENE, self.ROW | changed)]).splitlines()[2].split("|")[3].strip()

        self.assertEqual(best(), "9.0, but stutters")
        self.assertEqual(best(latencySleep=Figures(9, 54, 0)), "9.0, but 10% slower")
        self.assertEqual(best(latencySleep=Figures(40, 60, 0)), "33.0")
        self.assertEqual(best(latencySleep=self.ROW["peer"], maxFrameLatency=self.ROW["peer"]), "")
        self.assertRegex(table.text_row(self.SCENE, self.ROW), r"^plain +18.0 +59.0 +2.5% .* latencySleep$")

    def test_bars_are_as_long_as_the_lag(self) -> None:
        svg = ElementTree.fromstring(chart.chart([(self.SCENE, self.ROW)]))
        self.assertEqual({bar.attrib["class"]: round(50 * float(bar.attrib["width"]) / chart.BAR_WIDTH)
                          for bar in svg.findall(".//{*}rect[@class]")}, {"peer": 50, "auto": 18, "lowest": 10})


if __name__ == "__main__":
    unittest.main()
