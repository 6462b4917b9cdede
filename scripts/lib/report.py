"""Results, and the line that sums them up."""
import re
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field


@dataclass
class Result:
    name: str
    passed: int = 0
    skips: list[str] = field(default_factory=list)  # what each skipped case lacked
    failures: list[str] = field(default_factory=list)
    output: str = ""
    seconds: float = 0

    def show(self, verbose: bool = False) -> None:
        if verbose or self.failures:
            print(self.output.rstrip())
        skipped = f", {len(self.skips)} skipped" if self.skips else ""
        print(f"{'FAIL' if self.failures else 'ok':4} {self.name} ({self.passed} ok{skipped}, {self.seconds:.1f} s)")
        print("".join(f"       {failure}\n" for failure in self.failures), end="", flush=True)


Job = Callable[[], Result]


def cmocka_result(name: str, code: int | None, output: str) -> Result:
    """Count a cmocka program's cases. To hang, crash, stop early or skip without a reason is a failure too.

    The exit code cannot tell: a process that dies in a driver exits with 0, and Wine's server kills one that is slow
    to exit. So the output must have the closing line of tests/support/main.c, after every case.
    """
    result = Result(name, output=output)
    case, missing, returned = "", "", None
    for mark, text in re.findall(r"\[ *(RUN|OK|FAILED|ERROR|SKIPPED|MISSING|CLOSED) *\] ([^\r\n]*)", output):
        if mark == "RUN":
            if case:
                result.failures.append(f"{case} has no verdict")
            case, missing, returned = text, "", None
        elif mark == "MISSING":
            missing = text
        elif mark == "CLOSED":
            returned = text.split()[-1]
        elif text == case:  # not cmocka's summary, which names the cases again
            if mark == "OK":
                result.passed += 1
            elif mark == "SKIPPED" and missing:
                result.skips.append(missing)
            else:
                result.failures.append(f"{case} skipped without a reason" if mark == "SKIPPED" else case)
            case = ""

    place = f", in {case}" if case else ""
    if code is None:
        result.failures.append(f"timed out{place}")
    elif returned is None or case:
        result.failures.append(f"ended early, with code {code}{place}")
    elif (code or returned != "0") and not result.failures:
        result.failures.append(f"main returned {returned}, and the exit code is {code}")
    return result


def unittest_result(name: str, code: int | None, output: str) -> Result:
    """`output` is unittest's verbose one, which gives the reason of each skip."""
    failures = list(dict.fromkeys(re.findall(r"^(?:FAIL|ERROR): (\w+)", output, re.M)))
    skips = re.findall(r"\bskipped ['\"](.*)['\"]$", output, re.M)
    ran = re.search(r"^Ran ([1-9]\d*) test", output, re.M)
    passed = max(int(ran[1]) - len(failures) - len(skips), 0) if ran else 0
    if not failures and (code != 0 or not ran):
        failures.append("timed out" if code is None else f"ended abnormally, with code {code}")
    return Result(name, passed, skips, failures, output)


def summarise(results: list[Result]) -> int:
    """Print the last lines, and give the exit code."""
    passed, failed = sum(result.passed for result in results), sum(len(result.failures) for result in results)
    skips = Counter(skip for result in results for skip in result.skips)
    for missing, count in skips.most_common():
        print(f"Skipped {count} for lack of {missing}")
    if failed:
        print("Failed:", ", ".join(result.name for result in results if result.failures))
    print(f"{passed} passed, {failed} failed, {skips.total()} skipped")
    return 0 if passed and not failed else 1
