"""Measure speed, memory and quality, and check every answer.

FOLDER holds cases/benchmark.json, data/pace2018 and data/roads; the manual's page on
performance describes them.
"""

import argparse
import sys
from pathlib import Path

# The textbook model, our baseline, is the tests' oracle.
sys.path.append(str(Path(__file__).resolve().parents[1] / "tests"))

import quality
import speed
import stopping
from networks import CREDITS
from report import plot

SUITES = {
    suite.__name__: suite
    for suite in (
        *(speed.reference, speed.roads, speed.scaling, speed.calls, speed.textbook, speed.startup),
        *(quality.quality, quality.ilp, quality.exact, stopping.stopping),
    )
}


def main():
    parser = argparse.ArgumentParser(
        description=__doc__,
        epilog="suites:\n" + "\n".join(f"  {name:10} {s.__doc__}" for name, s in SUITES.items()),
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("folder", type=Path, metavar="FOLDER")
    parser.add_argument("--only", nargs="+", choices=SUITES, default=SUITES, metavar="SUITE")
    parser.add_argument("--plot", type=Path, default=Path("time_against_size.png"))
    options = parser.parse_args()
    if not (options.folder / "cases" / "benchmark.json").exists():
        parser.error(f"{options.folder} has no cases/benchmark.json")

    print(CREDITS)
    rows = [row for name in options.only for row in SUITES[name](options.folder) or []]
    if rows:
        plot(rows, options.plot)
        print(f"\nTime against size is drawn in {options.plot}.")


if __name__ == "__main__":
    main()
