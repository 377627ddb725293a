"""The same questions, asked of Storm and SCRAM through our exports"""

import json
import math
import re
from collections.abc import Iterator

from frame import Bench, Measure, Row, measure
from suite_prism import STORM, storm
from systems import plant, xmi

TANGLE = "benches/models/one-rate-12-parts.uml"
SCRAM_LIMIT = 60


def value_of(measured: Measure) -> float:
    return float(json.loads(measured.stdout)["results"][0]["value"])


def beside(case: str, ours: Measure, peer: str, theirs: Measure, agrees: bool, factor: int) -> Row:
    ratio = theirs.seconds / ours.seconds
    text = f"{ours}; {peer} {theirs}; {'' if theirs.finished else 'over '}{ratio:,.0f} times as fast"
    target = f"at least {factor:,} times" if factor > 1 else "faster"
    return Row(case, text + ("" if agrees else "; the values differ"), target, agrees and ratio > factor)


def rows(bench: Bench) -> Iterator[Row]:
    ours = bench.depm("analyze", TANGLE, "--time", "1h", "--failure", "Both", "--format", "json", runs=21)
    export = bench.file("tangle.prism", bench.depm("convert", TANGLE, "--to", "prism", runs=1).stdout)
    steps = json.loads(bench.depm("inspect", TANGLE, "--format", "json", runs=1).stdout)["steps_per_hour"]
    theirs = storm(export, f'P=? [ F<={steps} "Both" ]', "", measure(STORM))
    agrees = not theirs.finished or math.isclose(float(json.loads(theirs.stdout)["value"]), value_of(ours), rel_tol=1e-4)
    yield beside("A DEPM of 12 parts, 1 h", ours, "Storm", theirs, agrees, 1000)

    for units in (5, 50, 500):
        model = bench.file("plant.uml", xmi(plant(units)))
        output = ("--failure", "out", "--time", "100h")
        ours = bench.depm("analyze", model, *output, "--digits", "5", "--format", "json")
        tree = bench.file("plant.xml", bench.depm("convert", model, "--to", "mef", *output, runs=1).stdout)
        # With the order limited to 1, SCRAM lists no cut sets; its probability is still exact.
        theirs = measure(["scram", "--bdd", "--probability", "true", "--limit-order", "1", tree], limit=SCRAM_LIMIT)
        found = re.search(r'<sum-of-products[^>]* probability="([^"]+)"', theirs.stdout)
        agrees = not theirs.finished or (found is not None and math.isclose(float(found[1]), value_of(ours), rel_tol=1e-4))
        yield beside(f"Plant of {20 * units + 6:,} parts", ours, "SCRAM", theirs, agrees, 1)
