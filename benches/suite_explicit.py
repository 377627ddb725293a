"""The explicit engine"""

from collections.abc import Iterator
from itertools import pairwise

from frame import Bench, Row, within


def many_sub_models(count: int, length: int) -> str:
    """A program as a compiler front end would describe it: a line of blocks, each a line of instructions."""

    def line(host: str, names: list[str], attributes: str, body: str) -> str:
        elements = "".join(
            f'<element name="{name}" {attributes}>{body}</element>'
            f'<data_flow from="x" to="{name}"/><data_flow from="{name}" to="x"/>\n'
            for name in names
        )
        arcs = "".join(f'<control_flow from="{a}" to="{b}"/>\n' for a, b in pairwise(names))
        return f'<model {host} initial_element="{names[0]}">\n<data name="x"/>\n{elements}{arcs}</model>\n'

    blocks = [f"block{index}" for index in range(count)]
    fault = "<epc>true -> 0.01:(x'=error) + 0.99:true;</epc>"
    sub_models = (line(f'host="{block}"', [f"{block}_{at}" for at in range(length)], "", fault) for block in blocks)
    return "<epl>\n" + line("", blocks, 'compound="True"', "") + "".join(sub_models) + "</epl>\n"


def rows(bench: Bench) -> Iterator[Row]:
    explicit = ("--engine", "explicit", "--digits", "30")
    measured = bench.depm("analyze", "samples/imufusion/imufusion.uml", "--time", "1h", *explicit)
    yield within("IMUFUSION, 30 digits", measured, 2, 300)

    measured = bench.depm("analyze", "samples/watchdog/watchdog.xml", "--steps", "1e12", *explicit)
    yield within("The watchdog sample, 1e12 steps, 30 digits", measured, 1)

    program = bench.scratch / "program.xml"
    program.write_text(many_sub_models(300, 10))
    yield within("Inspecting a DEPM of 300 sub-models and 3,300 elements", bench.depm("inspect", program), 1)
