"""Writes large SysML systems: `systems.py plant 500 > plant.uml`, or `systems.py chain 100000`."""

import sys
from dataclasses import dataclass, field


@dataclass
class Block:
    name: str
    inputs: list[str] = field(default_factory=list)
    outputs: list[str] = field(default_factory=lambda: ["out"])
    undirected: list[str] = field(default_factory=list)
    tags: str = ""
    required: dict[str, int] = field(default_factory=dict)
    parts: dict[str, str] = field(default_factory=dict)
    # Each end is `part.port`, or `.port` for the block's own.
    wires: list[tuple[str, str]] = field(default_factory=list)


def component(name: str, fit: float, hertz: int | None, *inputs: str, **required: int) -> Block:
    tags = f'failureRate="{fit}"' + (f' updateFrequency="{hertz}"' if hertz else "")
    return Block(name, [*inputs, *required], tags=tags, required=required)


def wires(text: str) -> list[tuple[str, str]]:
    """`a,b>c,d` joins each of a and b to each of c and d."""
    pairs = (group.split(">") for group in text.split())
    return [(a, b) for sources, targets in pairs for a in sources.split(",") for b in targets.split(",")]


def plant(units: int) -> list[Block]:
    """Three power buses and drive units of 20 parts at three rates. The plant can spare two units."""
    lane = Block("Lane", ["power", "votes"], ["reading", "command"], required={"power": 1, "votes": 2})
    lane.parts = {name.lower(): name for name in ("Supply", "Gyro", "Adc", "Cpu", "Link")}
    lane.wires = wires(
        ".power>supply.vin supply.out>gyro.vdd,adc.vdd,cpu.vdd gyro.out>adc.signal adc.out>.reading "
        ".votes>cpu.data cpu.out>link.data link.out>.command"
    )
    unit = Block("Unit", ["a", "b", "c"])
    counts = {"Lane": 3, "Drive": 2, "Motor": 2}
    unit.parts = {f"{kind.lower()}{n + 1}": kind for kind, count in counts.items() for n in range(count)} | {"gear": "Gear"}
    unit.wires = wires(
        ".a,.b>lane1.power,drive1.power .b,.c>lane2.power,drive2.power .a,.c>lane3.power "
        "lane1.reading,lane2.reading,lane3.reading>lane1.votes,lane2.votes,lane3.votes "
        "lane1.command,lane2.command,lane3.command>drive1.command,drive2.command "
        "drive1.out>motor1.drive drive2.out>motor2.drive motor1.out,motor2.out>gear.torque gear.out>.out"
    )
    bus = Block("Bus", parts={"source": "Generator", "breaker": "Breaker"})
    bus.wires = wires("source.out>breaker.vin breaker.out>.out")
    root = Block("Plant", required={"out": units - 2}, parts={f"bus{side}": "Bus" for side in "ABC"})
    for name in (f"unit{n + 1}" for n in range(units)):
        root.parts[name] = "Unit"
        root.wires += wires(f"busA.out>{name}.a busB.out>{name}.b busC.out>{name}.c {name}.out>.out")
    return [
        *(root, bus, unit, lane),
        component("Generator", 1813.31, None),
        component("Breaker", 73.06, None, "vin"),
        component("Supply", 226.17, 100_000, "vin"),
        component("Gyro", 2776.75, 1000, "vdd"),
        component("Adc", 60.68, 1000, "vdd", "signal"),
        component("Cpu", 98.84, 100_000, "vdd", "data"),
        component("Link", 245.95, 10, "data"),
        component("Drive", 803.31, 1000, command=2, power=1),
        component("Motor", 1900.85, 10, "drive"),
        component("Gear", 13.75, 10, torque=1),
    ]


def chain(length: int) -> list[Block]:
    """Parts of 1 FIT in series."""
    root = Block("Chain", parts={f"p{n}": "Link" for n in range(length)})
    root.wires = [(f"p{n}.out", f"p{n + 1}.in" if n + 1 < length else ".out") for n in range(length)]
    return [root, component("Link", 1, 100, "in")]


def xmi(blocks: list[Block]) -> str:
    """The model has no failure of its own, so it gets `out` for the root's output."""
    model, applied = [], []
    for block in blocks:
        name = block.name
        model.append(f'<packagedElement xmi:type="uml:Class" xmi:id="{name}" name="{name}">')
        applied.append(f'<UDP:Component base_Class="{name}" {block.tags}/>')
        for direction, ports in (("in", block.inputs), ("out", block.outputs), ("inout", block.undirected)):
            for port in ports:
                model.append(f'<ownedAttribute xmi:type="uml:Port" xmi:id="{name}.{port}" name="{port}"/>')
                applied.append(f'<SysML:FlowPort base_Port="{name}.{port}" direction="{direction}"/>')
        applied += [f'<UDP:Redundancy base_Port="{name}.{port}" required="{n}"/>' for port, n in block.required.items()]
        for part, kind in block.parts.items():
            model.append(f'<ownedAttribute xmi:id="{name}.{part}" name="{part}" type="{kind}" aggregation="composite"/>')
        model += [f"<ownedConnector>{end(block, a)}{end(block, b)}</ownedConnector>" for a, b in block.wires]
        model.append("</packagedElement>")
    head = (
        '<xmi:XMI xmlns:xmi="http://www.omg.org/spec/XMI/20131001" xmlns:uml="http://www.eclipse.org/uml2/5.0.0/UML" '
        'xmlns:SysML="http://www.eclipse.org/papyrus/sysml/1.6/SysML/DeprecatedElements" xmlns:UDP="http:///schemas/UDP/1">'
    )
    return "\n".join([head, '<uml:Model xmi:id="model" name="Model">', *model, "</uml:Model>", *applied, "</xmi:XMI>\n"])


def end(block: Block, path: str) -> str:
    part, port = path.split(".")
    if not part:
        return f'<end role="{block.name}.{port}"/>'
    return f'<end partWithPort="{block.name}.{part}" role="{block.parts[part]}.{port}"/>'


if __name__ == "__main__":
    if len(sys.argv) != 3 or sys.argv[1] not in ("plant", "chain") or not sys.argv[2].isdigit():
        sys.exit(__doc__)
    sys.stdout.write(xmi({"plant": plant, "chain": chain}[sys.argv[1]](int(sys.argv[2]))))
