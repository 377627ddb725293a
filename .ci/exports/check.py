"""Have SCRAM and Storm solve what `depm convert` writes, and compare their numbers with `depm`'s own.

Usage: check.py DEPM, from the repository's root.
"""

import json
import math
import re
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

import stormpy  # type: ignore[import-untyped, import-not-found, unused-ignore]

# Relative. SCRAM prints six digits; Storm works in doubles, and a bounded property needs no iteration to converge.
SCRAM_TOLERANCE = 1e-5
STORM_TOLERANCE = 1e-9

MODELS = ".ci/exports/models"
TRAITS = "tests/data/sysml/traits"
# Each with a mission time.
FAULT_TREES = [
    ("samples/imufusion/imufusion.uml", "5h"),
    ("samples/hexacopter/hexacopter.uml", "100h"),
    ("samples/spacecraft/spacecraft.uml", "5y"),
    (f"{TRAITS}/names.uml", "1000h"),
    (f"{MODELS}/voter.uml", "10h"),
]
# Each with a number of steps.
CHAINS = [
    ("samples/watchdog/watchdog.xml", 300),
    (f"{MODELS}/voter.uml", 200),
    (f"{MODELS}/reserved-names.xml", 40),
]
# Each with a property, as `depm check` and as Storm on the export are asked it.
PROCESSES = [
    ("tests/data/pi/traffic.pi", 'Pmax=? [ F<=20 "driving" ]', 'Pmax=? [ F<=20 "driving" ]'),
    (f"{MODELS}/reserved-names.pi", 'Pmin=? [ F<=9 "minmin" ]', 'Pmin=? [ F<=9 "minmin_" ]'),
]

Edit = Callable[[str], str]


@dataclass
class Comparison:
    subject: str
    ours: float
    theirs: float
    tolerance: float

    def agrees(self) -> bool:
        return math.isclose(self.ours, self.theirs, rel_tol=self.tolerance)


def run(*command: str) -> str:
    done = subprocess.run(command, capture_output=True, text=True, timeout=120, check=False)
    if done.returncode != 0:
        sys.exit(f"{' '.join(command)} ended with status {done.returncode}:\n{done.stderr}")
    return done.stdout


def storm(path: Path, properties: list[str]) -> list[float]:
    program = stormpy.parse_prism_program(str(path))
    parsed = [stormpy.parse_property(text, program) for text in properties]
    model = stormpy.build_model(program, parsed)
    return [float(stormpy.model_checking(model, it)[model.initial_states[0]]) for it in parsed]


@dataclass
class Checker:
    depm: str
    folder: Path
    # What happens to each export before it is solved.
    edit: Edit = str

    def results(self, *arguments: str) -> list[dict[str, Any]]:
        return list(json.loads(run(self.depm, *arguments, "--digits", "12", "--format", "json"))["results"])

    def export(self, model: str, form: str, *options: str) -> Path:
        path = self.folder / f"export.{form}"
        path.write_text(self.edit(run(self.depm, "convert", model, "--to", form, *options)), encoding="utf-8")
        return path

    def fault_trees(self, model: str, time: str) -> Iterator[Comparison]:
        export = self.export(model, "mef", "--time", time)
        # With the order limited to 1, SCRAM lists few cut sets; its probability is still exact.
        report = ElementTree.fromstring(run("scram", "--bdd", "--probability", "true", "--limit-order", "1", str(export)))
        theirs = {it.attrib["name"]: float(it.attrib["probability"]) for it in report.iter("sum-of-products")}
        tops = [tree.attrib["name"] for tree in ElementTree.parse(export).iter("define-fault-tree")]
        for top, ours in zip(tops, self.results("analyze", model, "--time", time, "--metric", "probability"), strict=True):
            yield Comparison(f"SCRAM, {model}, {ours['failure']}", float(ours["value"]), theirs[top], SCRAM_TOLERANCE)

    def chain(self, model: str, steps: int) -> Iterator[Comparison]:
        export = self.export(model, "prism")
        labels = re.findall(r'^label "(\w+)"', export.read_text(encoding="utf-8"), re.MULTILINE)
        for metric, properties in {
            "probability": [f'P=? [ F<={steps} "{label}" ]' for label in labels],
            "failure-steps": [f'R{{"steps_{label}"}}=? [ C<={steps} ]' for label in labels],
            "downtime": [f'R{{"downtime_{label}"}}=? [ C<={steps} ]' for label in labels],
            "execution-time": [f'R{{"time"}}=? [ C<={steps} ]'],
        }.items():
            results = self.results("analyze", model, "--steps", str(steps), "--metric", metric)
            for text, ours, theirs in zip(properties, results, storm(export, properties), strict=True):
                yield Comparison(f"Storm, {model}, {text}", float(ours["value"]), theirs, STORM_TOLERANCE)

    def processes(self, model: str, ours: str, theirs: str) -> Iterator[Comparison]:
        value = float(self.results("check", model, "--property", ours)[0]["value"])
        yield Comparison(f"Storm, {model}, {ours}", value, storm(self.export(model, "prism"), [theirs])[0], STORM_TOLERANCE)


def notices(edit: Edit, checker: Checker, compare: Callable[[Checker], Iterator[Comparison]]) -> bool:
    """Whether a comparison fails once the export is tampered with. One that cannot fail proves nothing."""
    return not all(it.agrees() for it in compare(Checker(checker.depm, checker.folder, edit)))


def main() -> int:
    with tempfile.TemporaryDirectory() as folder:
        checker = Checker(sys.argv[1], Path(folder))
        comparisons = [it for case in FAULT_TREES for it in checker.fault_trees(*case)]
        comparisons += [it for case in CHAINS for it in checker.chain(*case)]
        comparisons += [it for case in PROCESSES for it in checker.processes(*case)]
        faults = [f"{it.subject}: {it.theirs}, but depm has {it.ours}" for it in comparisons if not it.agrees()]
        if not notices(lambda text: text.replace("and>", "or>"), checker, lambda it: it.fault_trees(*FAULT_TREES[-1])):
            faults.append("a changed gate in a fault tree went unnoticed")
        if not notices(lambda text: text.replace("0.25", "0.2501"), checker, lambda it: it.chain(*CHAINS[-1])):
            faults.append("a changed probability in a chain went unnoticed")
    print("\n".join(faults) or f"SCRAM and Storm agree with depm on {len(comparisons)} numbers")
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
