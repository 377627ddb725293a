"""What every benchmark shares: timing a whole process, and the rows of the table."""

import os
import statistics
import subprocess
import tempfile
import threading
import time
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent


@dataclass(frozen=True)
class Measure:
    seconds: float
    megabytes: float
    stdout: str
    finished: bool

    def __str__(self) -> str:
        if not self.finished:
            return f"stopped after {self.seconds:.0f} s"
        elapsed = f"{self.seconds * 1000:.1f} ms" if self.seconds < 0.1 else f"{self.seconds:.2f} s"
        return f"{elapsed}, {self.megabytes:.0f} MB"


@dataclass(frozen=True)
class Row:
    case: str
    measured: str
    target: str
    met: bool


@dataclass(frozen=True)
class Bench:
    """The binary under test, a scratch folder, and the options of this run."""

    binary: Path
    scratch: Path
    prism_cases: Path

    def depm(self, *arguments: str | Path, runs: int = 3) -> Measure:
        return measure([self.binary, *arguments], runs=runs, statuses=(0, 1))

    def file(self, name: str, text: str) -> Path:
        path = self.scratch / name
        path.write_text(text, encoding="utf-8")
        return path


def measure(command: list[str | Path], runs: int = 1, limit: float = 300, statuses: tuple[int, ...] = (0,)) -> Measure:
    """The median wall time and the largest resident set of a whole process, run in the repository's root."""
    measures = [_run_once(command, limit, statuses) for _ in range(runs)]
    return Measure(
        statistics.median(each.seconds for each in measures),
        max(each.megabytes for each in measures),
        measures[0].stdout,
        all(each.finished for each in measures),
    )


def _run_once(command: list[str | Path], limit: float, statuses: tuple[int, ...]) -> Measure:
    # GNU time is the parent, because a child's peak memory starts from that of the process that forked it.
    with tempfile.NamedTemporaryFile("r") as usage:
        timed: list[str | Path] = ["/usr/bin/time", "--quiet", "--format=%M", f"--output={usage.name}", *command]
        start = time.perf_counter()
        process = subprocess.Popen(
            timed, cwd=ROOT, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True, start_new_session=True
        )
        deadline = threading.Timer(limit, os.killpg, (process.pid, 9))
        deadline.start()
        try:
            stdout, stderr = process.communicate()
        finally:
            deadline.cancel()
            if process.poll() is None:
                os.killpg(process.pid, 9)
        seconds = time.perf_counter() - start
        if seconds >= limit:
            return Measure(seconds, 0, "", finished=False)
        if process.returncode not in statuses:
            raise RuntimeError(f"{' '.join(map(str, command))} exited with {process.returncode}:\n{stderr}")
        return Measure(seconds, int(usage.read()) / 1024, stdout, finished=True)


def within(case: str, measured: Measure, seconds: float, megabytes: float | None = None) -> Row:
    """A row for a plain limit on time and, if given, on memory."""
    target = f"{seconds * 1000:g} ms" if seconds < 0.1 else f"{seconds:g} s"
    met = measured.finished and measured.seconds < seconds and (megabytes is None or measured.megabytes < megabytes)
    return Row(case, str(measured), f"under {target}" + (f", {megabytes:g} MB" if megabytes else ""), met)
