"""Satellite missions with choices"""

from collections.abc import Iterator

from frame import Bench, Row, within


def rows(bench: Bench) -> Iterator[Row]:
    flight = bench.depm("check", "samples/gnss-flight/flight.pi", "samples/gnss-flight/flight.props")
    yield within("The flight's properties, from the π-calculus source", flight, 2)
    folder = "samples/maintenance-game"
    game = bench.depm("check", f"{folder}/maintenance.prism", f"{folder}/maintenance.props", "--const", "k=30")
    yield within("The maintenance game's six properties at 30 rounds", game, 0.5)
