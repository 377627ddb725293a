"""Reports"""

from collections.abc import Iterator

from frame import Bench, Row, within


def rows(bench: Bench) -> Iterator[Row]:
    output = bench.scratch / "report.html"
    measured = bench.depm("report", "samples/imufusion/imufusion.uml", "--time", "5h", "-o", output, runs=5)
    yield within("The IMUFUSION report", measured, 0.3)
