"""A plain model with a parts table and an analysis file"""

import json
import math
from collections.abc import Iterator

from frame import Bench, Row, within
from systems import Block, wires, xmi

UNITS = 500
HOURS = 100
WHEELS = [f"wheel{n}" for n in range(1, 5)]
OTHERS = ["controller", "radiator", *(f"load{n}" for n in range(1, 15))]


def blocks() -> list[Block]:
    """Units of 20 parts in a ring, with no direction on any connector."""
    device = Block("Device", outputs=[], undirected=["power", "thermal", "data"])
    unit = Block("Unit", outputs=[], undirected=["link"], parts=dict.fromkeys(WHEELS + OTHERS, "Device"))
    unit.wires = wires(".link>controller.data radiator.thermal>controller.thermal")
    for name in WHEELS + OTHERS[2:]:
        unit.wires += wires(f"controller.power>{name}.power")
    for name in OTHERS[2:]:
        unit.wires += wires(f"radiator.thermal>{name}.thermal")
    root = Block("Site", outputs=[], parts={f"unit{n}": "Unit" for n in range(UNITS)})
    root.wires = [(f"unit{n}.link", f"unit{(n + 1) % UNITS}.link") for n in range(UNITS)]
    return [root, unit, device]


def fit(unit: int, name: str) -> int:
    return 50_000 + unit if name in WHEELS else 1 + (unit + len(name)) % 7


def table() -> str:
    lines = ["part,failure_rate_fit,group,required"]
    for unit in range(UNITS):
        lines += [f"unit{unit}.{name},{fit(unit, name)},wheels,3" for name in WHEELS]
        lines += [f"unit{unit}.{name},{fit(unit, name)},," for name in OTHERS]
    return "\n".join(lines) + "\n"


def analysis_file() -> str:
    cuts = ['via = "therm*"', 'via = "power"\nfrom = "*.load*"']
    cuts += [f'via = "power"\nto = "unit{n}.load1"' for n in range(18)]
    cuts += [f'from = "unit{10 * n}"\nto = "unit{10 * n + 1}"' for n in range(50)]
    rules = [f"{cut}\npasses = false" for cut in cuts]
    rules += [f'from = "unit{n}.radiator"\nto = "unit{n + 100}.load*"' for n in range(30)]
    head = 'format = 1\nmodel = "site.uml"\nparts = "site.csv"\n[[failure]]\nname = "Lost"\nwhen = "Site"\n'
    return head + "".join(f"[[flow]]\n{rule}\n" for rule in rules)


def closed_form() -> float:
    """Each unit needs three of its wheels and all of its other parts."""
    log_reliability = 0.0
    for unit in range(UNITS):
        wheel = math.exp(-fit(unit, WHEELS[0]) * HOURS / 1e9)
        log_reliability += math.log(wheel**4 + 4 * wheel**3 * (1 - wheel))
        log_reliability -= sum(fit(unit, name) for name in OTHERS) * HOURS / 1e9
    return -math.expm1(log_reliability)


def rows(bench: Bench) -> Iterator[Row]:
    bench.file("site.uml", xmi(blocks()))
    bench.file("site.csv", table())
    path = bench.file("site.toml", analysis_file())
    measured = bench.depm("analyze", path, "--time", f"{HOURS}h", "--format", "json", runs=5)
    yield within("10,000 parts, 10,000 rows, 500 groups and 100 flow rules", measured, 1, 200)
    value = float(json.loads(measured.stdout)["results"][0]["value"])
    yield Row("Its probability", f"{value:g}", "the closed form", math.isclose(value, closed_form(), rel_tol=1e-5))
