"""Compare a great many random problems with the oracles: `python -m tests.soak`.

Each problem follows from one seed, so `--seed S --problems 1` repeats a failure.
"""

import argparse
import faulthandler
import multiprocessing
import sys
import time
import traceback
from collections import Counter
from concurrent.futures import ThreadPoolExecutor

import pytest

from .support.trials import run_trial

HANG_SECONDS = 120


def report_failure(seed, details):
    print(f"{details}Repeat it: python -m tests.soak --seed {seed} --problems 1\n", flush=True)


def work(seeds, pipe):
    """Send what each trial covered, in order."""
    faulthandler.enable()
    for seed in seeds:
        faulthandler.dump_traceback_later(HANG_SECONDS, exit=True)
        try:
            pipe.send(run_trial(seed))
        except (Exception, pytest.fail.Exception):
            report_failure(seed, traceback.format_exc(limit=-3))
            pipe.send(["failed"])


def outcomes(seeds):
    """Run trials in a child process. If it crashes or hangs, that trial is the last."""
    context = multiprocessing.get_context("spawn")
    receiver, sender = context.Pipe(duplex=False)
    child = context.Process(target=work, args=(seeds, sender), daemon=True)
    child.start()
    sender.close()
    for seed in seeds:
        try:
            yield receiver.recv()
        except EOFError:
            child.join()
            report_failure(seed, f"The process ended with status {child.exitcode}.\n")
            yield ["failed"]
            break
    child.join()


def soak(seeds):
    tally, done = Counter(), 0
    while done < len(seeds):
        for features in outcomes(seeds[done:]):
            tally.update(features)
            done += 1
    return tally


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--problems", type=int, default=200_000, help="default: %(default)s")
    parser.add_argument(
        "--seed", type=int, default=0, help="the first problem's; the rest count up"
    )
    parser.add_argument("--jobs", type=int, default=1, help="processes to run at once")
    arguments = parser.parse_args()

    began = time.monotonic()
    seeds = range(arguments.seed, arguments.seed + arguments.problems)
    shares = [seeds[job :: arguments.jobs] for job in range(arguments.jobs)]
    with ThreadPoolExecutor(arguments.jobs) as pool:
        tally = sum(pool.map(soak, shares), Counter())

    failed = tally.pop("failed", 0)
    for feature, count in sorted(tally.items()):
        print(f"{count:9,}  {feature}")
    print(f"{failed:,} of {len(seeds):,} problems failed, in {time.monotonic() - began:.0f} s")
    return 1 if failed else 0


if __name__ == "__main__":
    sys.exit(main())
