"""SysML models, from the file to the result"""

import json
import math
from collections.abc import Iterator
from itertools import pairwise

from frame import Bench, Row, within
from systems import chain, plant, xmi

IMUFUSION = "samples/imufusion/imufusion.uml"


def rows(bench: Bench) -> Iterator[Row]:
    for time in ("1h", "15y"):
        measured = bench.depm("analyze", IMUFUSION, "--time", time, "--digits", "30", runs=21)
        yield within(f"IMUFUSION, 30 digits, {time}", measured, 0.02, 30)

    plants = [bench.file(f"plant-{units}.uml", xmi(plant(units))) for units in (50, 500, 5000)]
    output = ("--failure", "out", "--time", "100h")
    yield within("Plant of 1,006 parts, 30 digits", bench.depm("analyze", plants[0], *output, "--digits", "30"), 5)
    scale = [bench.depm("analyze", model, *output, "--digits", "5", runs=5) for model in plants]
    yield within("Plant of 10,006 parts, 5 digits", scale[1], 1, 500)
    for case, (small, large) in zip(("1,006 to 10,006", "10,006 to 100,006"), pairwise(scale), strict=True):
        growth = (large.seconds / small.seconds, large.megabytes / small.megabytes)
        text = f"{small} to {large}: {growth[0]:.1f} and {growth[1]:.1f} times"
        yield Row(f"Growth from {case} parts", text, "at most 15 times", max(growth) <= 15)

    analysis, importance = (bench.depm(command, plants[1], *output) for command in ("analyze", "importance"))
    ratio = importance.seconds / analysis.seconds
    yield Row("Importance of 10,006 parts", f"{importance}: {ratio:.1f} times `analyze`", "at most 3 times", ratio <= 3)

    long_chain = bench.file("chain.uml", xmi(chain(100_000)))
    series = bench.depm("analyze", long_chain, "--failure", "out", "--time", "1h", "--format", "json")
    value = float(json.loads(series.stdout)["results"][0]["value"])
    yield Row(
        "100,000 parts in series", str(series), "the closed form", math.isclose(value, -math.expm1(-1e-4), rel_tol=1e-5)
    )
