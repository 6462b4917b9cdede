"""What scripts/test runs: the builds, then every test and linter, on all cores."""
import os
import subprocess
import sys
import time
import traceback
from collections.abc import Iterable
from concurrent.futures import Executor, Future, ThreadPoolExecutor, as_completed
from functools import partial
from pathlib import Path

from . import TOP, linters, native_tests, prepare_process, wine, wine_tests
from .report import Job, Result, summarise, unittest_result

# Timeouts are there to end a hang. Here every core is busy, so they are this many times as long.
PATIENCE = 3
# Those in which the size of a pointer or the calling convention matters most.
TESTS_IN_32_BITS = "factory", "swapchain", "hooks", "dll_life", "foreign_chain", "composition"


def run_script_test(file: Path) -> Result:
    start = time.monotonic()
    outcome = wine.run_logged([sys.executable, str(file), "-v"], dict(os.environ), TOP, 400 * PATIENCE)
    result = unittest_result(file.stem, *outcome)
    result.seconds = time.monotonic() - start
    return result


def guarded(job: Job) -> Result:
    try:
        return job()
    except (Exception, SystemExit) as error:
        return Result("the test runner", failures=[str(error)], output=traceback.format_exc())


def build_for(arch: str) -> list[wine_tests.Test] | None:
    """The product and its Wine tests; None if they do not build."""
    wine_tests.configure(arch)
    tests = [test for test in wine_tests.read_tests(arch) if arch == "x64" or test.name in TESTS_IN_32_BITS]
    built = subprocess.run([TOP / "scripts/build", arch]).returncode == 0 and wine_tests.build(tests)
    return tests if built else None


def wine_jobs(tests: list[wine_tests.Test]) -> list[Job]:
    """The longest first, and those on DXVK 3 last, as their Wine may still be on its way."""
    runs = [(test, layer) for test in tests for layer in wine_tests.layers_of(test)]
    runs.sort(key=lambda run: (wine.LAYERS[run[1]].dxvk == 3, -int(run[0].timeout)))
    return [partial(wine_tests.run, test, layer, wine_tests.Options(patience=PATIENCE)) for test, layer in runs]


def prepare_wines() -> None:
    wine.template()
    wine.fetched("dxvk3")
    wine.template(wine.modern_wine())


def start(pool: Executor, jobs: Iterable[Job]) -> list[Future[Result]]:
    return [pool.submit(guarded, job) for job in jobs]


def start_all(front: Executor, back: Executor) -> tuple[list[Future[Result]], list[Job]]:
    """Build, and start each job as soon as what it needs is there. If something does not build, that is the result.

    The tests of pacing are returned unstarted: where threads wait for a core, the pacer rightly keeps a deep queue."""
    def unbuilt(what: str) -> list[Future[Result]]:
        return start(back, [partial(Result, what, failures=["see above"])])

    wines = front.submit(prepare_wines)
    tests = build_for("x64")
    if not tests:
        return unbuilt("the 64-bit build"), []
    paced = [test for test in tests if test.quiet == "true"]
    started = start(front, wine_jobs([test for test in tests if test not in paced]))

    native = native_tests.read_tests()
    tests = back.submit(build_for, "x32").result()
    if not tests or not back.submit(native_tests.build, native).result():
        return started + unbuilt("the 32-bit or native build"), []
    lint = linters.structure_jobs() + linters.jobs(linters.project_files())
    started += start(back, [*(partial(native_tests.run, test) for test in native), *lint])
    started += start(front, (partial(run_script_test, file) for file in sorted(TOP.glob("tests/scripts/**/*_test.py"))))
    wines.result()
    return started + start(front, wine_jobs(tests)), wine_jobs(paced)


def collect(started: list[Future[Result]]) -> list[Result]:
    results = []
    for done in as_completed(started):
        results.append(done.result())
        if results[-1].failures or not results[-1].name.startswith("clang-tidy"):
            results[-1].show()
    return results


def main() -> int:
    prepare_process()
    cores = min(len(os.sched_getaffinity(0)), 8)
    # Wine tests spend much of their time waiting for frames. Work that only computes fills those gaps, and gives way.
    front = ThreadPoolExecutor(2 * cores)
    back = ThreadPoolExecutor(cores, initializer=os.nice, initargs=(10,))
    try:
        started, paced = start_all(front, back)
        results = collect(started)
        with ThreadPoolExecutor(cores) as quiet:
            return summarise(results + collect(start(quiet, paced)))
    finally:
        for pool in front, back:
            pool.shutdown(wait=False, cancel_futures=True)


if __name__ == "__main__":
    sys.exit(main())
