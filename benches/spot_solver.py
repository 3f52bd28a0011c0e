"""Decides an LTL problem with Spot's library, in the default steps of its `ltlsynt`, which the Python package lacks.

Reads the JSON of `ctlstar translate --to json` on standard input. Prints the verdict and the seconds that solving
took, without Python's start-up.
"""

import json
import sys
import time
from collections.abc import Iterator

import spot


def signals_of(formula: spot.formula) -> set[str]:
    return {proposition.ap_name() for proposition in spot.atomic_prop_collect(formula)}


def seen_a_step_late(formula: spot.formula, inputs: list[str]) -> spot.formula:
    """Spot builds Mealy machines. One that gets each input a step late is a Moore machine."""
    late = spot.relabeling_map()
    for signal in map(spot.formula.ap, inputs):
        late[signal] = spot.formula.X(signal)
    return spot.relabel_apply(formula, late)


def requirements(formula: spot.formula, always: bool = False) -> Iterator[spot.formula]:
    if formula.kind() in (spot.op_And, spot.op_G):
        for operand in formula:
            yield from requirements(operand, always or formula.kind() == spot.op_G)
    else:
        yield spot.formula.G(formula) if always else formula


def subproblems(formula: spot.formula, outputs: set[str]) -> list[spot.formula]:
    """The formula as a conjunction of parts of which no two share an output."""
    parts: dict[frozenset[str] | int, list[spot.formula]] = {}
    for number, requirement in enumerate(requirements(formula)):
        driven = frozenset(signals_of(requirement) & outputs)
        linked = [key for key in parts if isinstance(key, frozenset) and key & driven]
        merged = [member for key in linked for member in parts.pop(key)]
        parts[driven.union(*linked) or number] = [*merged, requirement]
    return [spot.formula.And(members) for members in parts.values()] if len(parts) > 1 else [formula]


def system_wins(formula: spot.formula, outputs: set[str]) -> bool:
    driven = sorted(signals_of(formula) & outputs)
    settings = spot.synthesis_info()
    settings.s = spot.synthesis_info.algo_ACD
    shortcut = spot.try_create_direct_strategy(formula, driven, settings, False)
    if shortcut.success == shortcut.realizability_code_UNKNOWN:
        return bool(spot.solve_game(spot.ltl_to_game(formula, driven, settings), settings))
    return bool(shortcut.success != shortcut.realizability_code_UNREALIZABLE)


def main() -> None:
    problem = json.load(sys.stdin)
    inputs, outputs = problem["inputs"], set(problem["outputs"])
    started = time.perf_counter()
    formula = spot.formula(problem["ltl"])
    if not problem["mealy"]:
        formula = seen_a_step_late(formula, inputs)
    simplifier = spot.realizability_simplifier
    formula = simplifier(formula, inputs, simplifier.polarity | simplifier.global_equiv).simplified_formula()
    realisable = all(system_wins(part, outputs) for part in subproblems(formula, outputs))
    print("REALIZABLE" if realisable else "UNREALIZABLE", time.perf_counter() - started)


if __name__ == "__main__":
    main()
