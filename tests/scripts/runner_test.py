"""How the test runner judges a program's output, above all that of one that was killed or crashed."""
import contextlib
import io
import sys
import unittest
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[2] / "scripts"))
from lib import report, wine, wine_tests  # noqa: E402

GROUP = """\
[==========] tests: Running 1 test(s).
[ RUN      ] first
[       OK ] first
[==========] tests: 1 test(s) run.
[  PASSED  ] 1 test(s).
"""
STARTED = "[==========] tests: Running 1 test(s).\n[ RUN      ] second\n"
FAILED = STARTED + """\
[  ERROR   ] --- 0x1 != 0x2
[   LINE   ] --- a_test.c:7: error: Failure!
[  FAILED  ] second
[==========] tests: 1 test(s) run.
[  FAILED  ] tests: 1 test(s), listed below:
[  FAILED  ] second
"""
SKIPPED = """\
[  SKIPPED ] second
[==========] tests: 1 test(s) run.
[  SKIPPED ] tests: 1 test(s), listed below:
[  SKIPPED ] second
"""
MISSING = "[ MISSING  ] Direct3D 12\n"
CLOSED = "[  CLOSED  ] main returned 0\n"
VALIDATION = "VUID-x(ERROR / SPEC): msgNum: 1 - Validation Error: [ VUID-x ] a message\n"


def judge(code, output):
    result = wine_tests.judge("a test", "dxvk", code, output.replace("\n", "\r\n"))
    return result.passed, result.failures, result.skips


def last_lines(*results):
    with contextlib.redirect_stdout(io.StringIO()) as out:
        code = report.summarise(list(results))
    return code, out.getvalue().splitlines()


class CmockaTest(unittest.TestCase):
    def test_every_group_counts(self):
        self.assertEqual(judge(0, GROUP + GROUP + CLOSED), (2, [], []))

    def test_a_kill_or_a_death_in_a_driver_fails_wherever_it_comes(self):
        for code in 0, wine.SLOW_EXIT, 5:
            for output in "", GROUP, GROUP + GROUP, GROUP + STARTED, GROUP + "wine: Unhandled page fault\n":
                with self.subTest(code=code, output=output):
                    self.assertRegex(judge(code, output)[1][-1], "^ended early")

    def test_the_failure_names_the_case_that_was_running(self):
        self.assertEqual(judge(0, GROUP + STARTED), (1, ["ended early, with code 0, in second"], []))
        self.assertEqual(judge(None, GROUP + STARTED), (1, ["timed out, in second"], []))

    def test_a_closing_line_before_the_last_case_closes_nothing(self):
        self.assertTrue(judge(0, GROUP + CLOSED + GROUP)[1])
        self.assertTrue(judge(0, STARTED + CLOSED)[1])

    def test_after_the_closing_line_only_wines_kill_is_forgiven(self):
        self.assertEqual(judge(wine.SLOW_EXIT, GROUP + CLOSED), (1, [], []))
        self.assertEqual(judge(None, GROUP + CLOSED)[1], ["timed out"])
        self.assertTrue(judge(5, GROUP + CLOSED)[1])
        self.assertTrue(judge(wine.SLOW_EXIT, GROUP + "[  CLOSED  ] main returned 1\n")[1])

    def test_a_failed_case_counts_once(self):
        self.assertEqual(judge(1, FAILED + GROUP + "[  CLOSED  ] main returned 1\n"), (1, ["second"], []))

    def test_a_failed_setup_fails_its_case(self):
        self.assertEqual(judge(0, STARTED + "[  ERROR   ] second\n" + CLOSED)[1], ["second"])

    def test_a_case_without_a_verdict_fails(self):
        self.assertEqual(judge(0, STARTED + GROUP + CLOSED)[1], ["second has no verdict"])

    def test_a_skip_needs_its_own_reason(self):
        self.assertEqual(judge(0, STARTED + MISSING + SKIPPED + STARTED + SKIPPED + CLOSED),
                         (0, ["second skipped without a reason"], ["Direct3D 12"]))

    def test_a_validation_message_fails_a_run_whose_cases_pass(self):
        self.assertRegex(judge(0, VALIDATION + GROUP + CLOSED)[1][0], "^1 validation messages")

    def test_a_window_may_be_resized_under_a_new_swap_chain_but_not_each_time(self):
        resized = "Validation Error: [ VUID-VkSwapchainCreateInfoKHR-pNext-07781 ] imageExtent is out of bounds\n"
        self.assertEqual(judge(0, 2 * resized + GROUP + CLOSED)[1], [])
        self.assertRegex(judge(0, 3 * resized + GROUP + CLOSED)[1][0], "^3 validation messages")
        self.assertRegex(judge(0, resized + VALIDATION + GROUP + CLOSED)[1][0], "^1 validation messages")


class UnittestTest(unittest.TestCase):
    def test_a_skip_is_not_a_pass(self):
        output = "test_a (A.test_a) ... ok\ntest_b (A.test_b) ... skipped 'a GPU'\n\nRan 2 tests in 1s\n"
        result = report.unittest_result("a test", 0, output)
        self.assertEqual((result.passed, result.failures, result.skips), (1, [], ["a GPU"]))

    def test_a_run_that_stops_early_fails(self):
        for code, output in (0, "test_a ... ok\n"), (0, "Ran 0 tests in 0s\n"), (-9, "Ran 1 test in 1s\n"), (None, ""):
            self.assertTrue(report.unittest_result("a test", code, output).failures)


class SummaryTest(unittest.TestCase):
    def test_the_last_line_counts_all_three(self):
        self.assertEqual(last_lines(report.Result("a", 2, ["HDR"]), report.Result("b", 1, ["HDR"], ["case"])),
                         (1, ["Skipped 2 for lack of HDR", "Failed: b", "3 passed, 1 failed, 2 skipped"]))

    def test_a_run_passes_only_if_something_did(self):
        self.assertEqual(last_lines(report.Result("a", 1, ["HDR"]))[0], 0)
        self.assertEqual(last_lines(report.Result("a", 0, ["HDR"]))[0], 1)


if __name__ == "__main__":
    unittest.main()
