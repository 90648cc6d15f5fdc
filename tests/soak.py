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
from itertools import repeat

import pytest

from .support.trials import run_trial

HANG_SECONDS = 120


def report_failure(seed, terms, details):
    command = f"python -m tests.soak --seed {seed} --problems 1 --terms {terms}"
    print(f"{details}Repeat it: {command}\n", flush=True)


def work(seeds, terms, pipe):
    """Send what each trial covered, in order."""
    faulthandler.enable()
    for seed in seeds:
        faulthandler.dump_traceback_later(HANG_SECONDS, exit=True)
        try:
            pipe.send(run_trial(seed, terms))
        except (Exception, pytest.fail.Exception):
            report_failure(seed, terms, traceback.format_exc(limit=-3))
            pipe.send(["failed"])


def outcomes(seeds, terms):
    """Run trials in a child process. If it crashes or hangs, that trial is the last."""
    context = multiprocessing.get_context("spawn")
    receiver, sender = context.Pipe(duplex=False)
    child = context.Process(target=work, args=(seeds, terms, sender), daemon=True)
    child.start()
    sender.close()
    for seed in seeds:
        try:
            yield receiver.recv()
        except EOFError:
            child.join()
            report_failure(seed, terms, f"The process ended with status {child.exitcode}.\n")
            yield ["failed"]
            break
    child.join()


def soak(seeds, terms):
    tally, done = Counter(), 0
    while done < len(seeds):
        for features in outcomes(seeds[done:], terms):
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
    parser.add_argument(
        "--terms",
        type=float,
        default=0.25,
        help="the share with capacities, minimums or unmatched costs; default: %(default)s",
    )
    arguments = parser.parse_args()

    began = time.monotonic()
    seeds = range(arguments.seed, arguments.seed + arguments.problems)
    shares = [seeds[job :: arguments.jobs] for job in range(arguments.jobs)]
    with ThreadPoolExecutor(arguments.jobs) as pool:
        tally = sum(pool.map(soak, shares, repeat(arguments.terms)), Counter())

    failed = tally.pop("failed", 0)
    for feature, count in sorted(tally.items()):
        print(f"{count:9,}  {feature}")
    print(f"{failed:,} of {len(seeds):,} problems failed, in {time.monotonic() - began:.0f} s")
    return 1 if failed else 0


if __name__ == "__main__":
    sys.exit(main())
