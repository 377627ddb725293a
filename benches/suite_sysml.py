"""Reading SysML"""

from collections.abc import Iterator
from itertools import pairwise

from frame import Bench, Row, measure, within

UNIT = """<packagedElement xmi:type="uml:Class" xmi:id="Unit" name="Unit">
<ownedAttribute xmi:type="uml:Port" xmi:id="in" name="in"/><ownedAttribute xmi:type="uml:Port" xmi:id="out" name="out"/>
</packagedElement>"""
DIRECTIONS = '<SysML:FlowPort base_Port="in" direction="in"/><SysML:FlowPort base_Port="out" direction="out"/>'


def block(name: str, features: str) -> str:
    return f'<packagedElement xmi:type="uml:Class" xmi:id="{name}" name="{name}">{features}</packagedElement>\n'


def part(name: str, kind: str) -> str:
    return f'<ownedAttribute xmi:id="{name}" name="{name}" type="{kind}" aggregation="composite"/>\n'


def model(blocks: str) -> str:
    return f"<xmi:XMI><uml:Model>{blocks}{UNIT}</uml:Model>{DIRECTIONS}</xmi:XMI>"


def chain(length: int) -> str:
    """One block with all parts in series, so that nothing is shared between instances."""
    parts = "".join(part(f"p{index}", "Unit") for index in range(length))
    connectors = "".join(
        f'<ownedConnector><end partWithPort="p{index}" role="out"/><end partWithPort="p{index + 1}" role="in"/>'
        "</ownedConnector>\n"
        for index in range(length - 1)
    )
    return model(block("Chain", parts + connectors))


def doubling(levels: int) -> str:
    names = [f"B{level}" for level in range(levels)] + ["Unit"]
    pairs = pairwise(names)
    return model("".join(block(name, part(f"{name}a", inner) + part(f"{name}b", inner)) for name, inner in pairs))


def rows(bench: Bench) -> Iterator[Row]:
    path = bench.scratch / "read.uml"
    for length, seconds in [(10_000, 0.15), (100_000, 1.5)]:
        path.write_text(chain(length))
        yield within(f"A flat chain of {length:,} parts to a table", bench.depm("convert", path, "--to", "parts"), seconds)
    for case, text in [("2^60 parts", doubling(60)), ("30 million XML elements", model("<a/>" * 30_000_000))]:
        path.write_text(text)
        yield within(f"Refusing {case}", measure([bench.binary, "inspect", path], statuses=(3,)), 1, 2000)
