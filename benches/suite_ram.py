"""Satellite and constellation studies"""

from collections.abc import Iterator

from frame import Bench, Row

CONSTELLATION = "samples/navigation-constellation/study.toml"
REMOTE_SENSING = "samples/remote-sensing/study.toml"
FLEET = "slots=1584 spares=100"
SHELL = "satellites=1584 planes=72 altitude=550km inclination=53deg"
GLOBE = "target.south=-90deg target.north=90deg target.west=-180deg target.east=180deg"


def rows(bench: Bench) -> Iterator[Row]:
    def row(case: str, limit: float, *arguments: str) -> Row:
        measured = bench.depm("ram", *arguments)
        return Row(case, str(measured), f"under {limit} s", measured.finished and measured.seconds < limit)

    def alone(study: str, settings: str) -> list[str]:
        return [study, "--brief", *(f"--set={setting}" for setting in settings.split())]

    for sample in ["single-satellite", "navigation-constellation", "remote-sensing", "spacecraft"]:
        report = str(bench.scratch / "study.html")
        yield row(f"{sample}, with all sweeps and the report", 2, f"samples/{sample}/study.toml", "-o", report)
    for repairs, settings in [
        ("one repair of 3600 h at a time", ""),
        ("one repair of 24 h at a time", "repair_time=24h"),
        ("any number of repairs of 3600 h", "parallel_repairs=1684"),
        ("any number of repairs of 24 h", "parallel_repairs=1684 repair_time=24h"),
    ]:
        yield row(f"1,584 slots and 100 spares, {repairs}", 2, *alone(CONSTELLATION, f"{FLEET} {settings}"))
    for target, settings in [("a region", ""), ("the globe", GLOBE)]:
        case = f"1,584 satellites, 1,000 points over {target}, 1,440 instants"
        yield row(case, 3, *alone(REMOTE_SENSING, f"{SHELL} {settings}"))
