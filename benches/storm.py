"""Checks one property in Storm's sound mode, and prints what that took as JSON.

Usage: storm.py [MODEL PROPERTY CONSTANTS]. With no arguments it only loads Storm, which gives the baseline of memory.
"""

import json
import os
import sys
import time

import stormpy  # type: ignore[import-untyped, import-not-found, unused-ignore]


def solve(path: str, text: str, constants: str) -> str:
    program = stormpy.parse_prism_program(path, prism_compatibility=True)
    program, properties = stormpy.instantiate_constants(program, constants, [stormpy.parse_property(text, program)])
    model = stormpy.build_model(program, properties)
    environment = stormpy.environments.sound()
    result = stormpy.model_checking(model, properties[0], only_initial_states=True, environment=environment)
    value = result[model.initial_states[0]]
    return str(getattr(value, "value", value)).lower()


def main() -> None:
    # Storm writes its log to standard output.
    results = os.fdopen(os.dup(sys.stdout.fileno()), "w")
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())
    start = time.perf_counter()
    value = solve(*sys.argv[1:]) if sys.argv[1:] else None
    with results:
        json.dump({"value": value, "seconds": time.perf_counter() - start}, results)


if __name__ == "__main__":
    main()
