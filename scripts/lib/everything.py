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

from . import TOP, clean_up_on_termination, linters, native_tests, wine, wine_tests
from .report import Job, Result, summarise, unittest_result

# Timeouts are there to end a hang. Here every core is busy, so they are this many times as long.
PATIENCE = 3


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


def start_all(front: Executor, back: Executor) -> list[Future[Result]]:
    """Build, and start each job as soon as what it needs is there. If something does not build, that is the result."""
    def start(pool: Executor, jobs: Iterable[Job]) -> list[Future[Result]]:
        return [pool.submit(guarded, job) for job in jobs]

    def build(arch: str) -> bool:
        return subprocess.run([TOP / "scripts/build", arch]).returncode == 0

    prefix = front.submit(wine.template)
    wine_tests.configure()
    on_wine, native = wine_tests.read_tests(), native_tests.read_tests()
    if not (build("x64") and wine_tests.build(on_wine)):
        return start(front, [partial(Result, "the 64-bit build", failures=["see above"])])
    prefix.result()

    on_wine.sort(key=lambda test: -int(test.timeout))
    run = partial(wine_tests.run, options=wine_tests.Options(patience=PATIENCE))
    started = start(front, (partial(run, test, layer) for test in on_wine for layer in wine_tests.layers_of(test)))
    if not back.submit(lambda: build("x32") and native_tests.build(native)).result():
        return started + start(back, [partial(Result, "the 32-bit or native build", failures=["see above"])])
    lint = linters.structure_jobs() + linters.jobs(linters.project_files())
    started += start(front, (partial(run_script_test, file) for file in sorted(TOP.glob("tests/scripts/**/*_test.py"))))
    return started + start(back, [*(partial(native_tests.run, test) for test in native), *lint])


def main() -> int:
    clean_up_on_termination()
    cores = min(len(os.sched_getaffinity(0)), 8)
    # Wine tests spend much of their time waiting for frames. Work that only computes fills those gaps, and gives way.
    front, back = ThreadPoolExecutor(cores), ThreadPoolExecutor(cores, initializer=os.nice, initargs=(10,))
    try:
        results = []
        for done in as_completed(start_all(front, back)):
            results.append(done.result())
            if results[-1].failures or not results[-1].name.startswith("clang-tidy"):
                results[-1].show()
        return summarise(results)
    finally:
        for pool in front, back:
            pool.shutdown(wait=False, cancel_futures=True)


if __name__ == "__main__":
    sys.exit(main())
