"""Runs the benchmark suites and prints their tables as Markdown. A suite is a module `suite_*.py` with `rows`."""

import argparse
import importlib
import tempfile
from pathlib import Path

from frame import ROOT, Bench


def main() -> None:
    suites = sorted(path.stem.removeprefix("suite_") for path in Path(__file__).parent.glob("suite_*.py"))
    parser = argparse.ArgumentParser(prog="benches/run", description=__doc__)
    parser.add_argument("suites", nargs="*", help=f"any of {', '.join(suites)}; all by default")
    parser.add_argument(
        "--prism-cases",
        type=Path,
        default=ROOT / "benches/models/hard-cases.json",
        help="a JSON list of PRISM-language cases to run beside Storm",
    )
    parser.add_argument("--depm", type=Path, default=ROOT / "target/release/depm")
    options = parser.parse_args()
    if unknown := set(options.suites) - set(suites):
        parser.error(f"no such suite: {', '.join(sorted(unknown))}")
    with tempfile.TemporaryDirectory() as scratch:
        bench = Bench(options.depm.resolve(), Path(scratch), options.prism_cases.resolve())
        for name in options.suites or suites:
            suite = importlib.import_module(f"suite_{name}")
            print(f"### {suite.__doc__}\n\n| Case | Measured | Target | |\n|---|---|---|---|")
            for row in suite.rows(bench):
                print(f"| {row.case} | {row.measured} | {row.target} | {'met' if row.met else '**missed**'} |", flush=True)
            print()


if __name__ == "__main__":
    main()
