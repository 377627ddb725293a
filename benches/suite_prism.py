"""PRISM-language models beside Storm's sound mode"""

import json
import statistics
import sys
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from frame import Bench, Measure, Row, measure

STORM: list[str | Path] = [sys.executable, Path(__file__).with_name("storm.py")]
STORM_LIMIT = 300
# Each tool is asked for six digits.
AGREEMENT = 2e-5


def storm(model: Path, text: str, constants: str, idle: Measure) -> Measure:
    """Storm's own share: the time and the memory of Python and of loading the library are left out."""
    whole = measure([*STORM, model, text, constants], limit=STORM_LIMIT)
    if not whole.finished:
        return whole
    return replace(whole, seconds=json.loads(whole.stdout)["seconds"], megabytes=whole.megabytes - idle.megabytes)


def agree(ours: str, theirs: str) -> bool:
    try:
        return ours == theirs or abs(float(ours) - float(theirs)) <= AGREEMENT * abs(float(theirs))
    except ValueError:
        return False


def rows(bench: Bench) -> Iterator[Row]:
    """Each case has a `model` (a path from the list's folder), a `property`, and perhaps `constants` and a `value`."""
    idle, ratios = measure(STORM), []
    for case in json.loads(bench.prism_cases.read_text()):
        model, text, constants = bench.prism_cases.parent / case["model"], case["property"], case.get("constants", "")
        ours = bench.depm("check", model, "--property", text, "--const", constants, "--format", "json")
        theirs = storm(model, text, constants, idle)
        name = f"`{model.name}` {constants}".rstrip()
        if not ours.finished:
            yield Row(name, f"{ours}; Storm {theirs}", "no slower, in no more memory", met=False)
            continue
        value = json.loads(ours.stdout)["results"][0]["value"]
        expected = case.get("value") or (json.loads(theirs.stdout)["value"] if theirs.finished else value)
        is_right = agree(value, str(expected))
        ratios.append(theirs.seconds / ours.seconds)
        measured = f"{ours}; Storm {theirs}; {ratios[-1]:.1f} times as fast"
        met = is_right and ratios[-1] >= 1 and (not theirs.finished or ours.megabytes <= theirs.megabytes)
        yield Row(name, measured + ("" if is_right else f"; {value} is not {expected}"), "no slower, in no more memory", met)
    if ratios:
        mean = statistics.geometric_mean(ratios)
        yield Row("Geometric mean", f"{mean:.1f} times as fast", "at least 2 times", mean >= 2)
