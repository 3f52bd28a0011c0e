"""Time and memory of `ctlstar verify` on ever larger resettable arbiters.

The lists of states have three clients. The circuits have two latches for each client: a token, and a pending request.
"""

import argparse
import tempfile
from collections.abc import Iterator
from pathlib import Path

from measure import HERE, median_of, print_table

CLIENTS = 3


def patient_arbiter(patience: int) -> Iterator[str]:
    """HOA for a machine that grants in turn, and rests after `patience` steps without a request."""

    def state(turn: int, quiet_steps: int) -> int:
        return 0 if quiet_steps == patience else 1 + quiet_steps * CLIENTS + turn % CLIENTS

    def describe(number: int, granted: int | None, if_quiet: int, if_asked: int) -> str:
        grants = "&".join(f"{'' if i == granted else '!'}{CLIENTS + i}" for i in range(CLIENTS))
        return f"State: {number}\n[!0&!1&!2&{grants}] {if_quiet}\n[(0|1|2)&{grants}] {if_asked}\n"

    yield f"HOA: v1\nStates: {1 + patience * CLIENTS}\nStart: 0\n"
    yield 'AP: 6 "r_0" "r_1" "r_2" "g_0" "g_1" "g_2"\nAcceptance: 0 t\ncontrollable-AP: 3 4 5\n--BODY--\n'
    yield describe(0, None, 0, state(0, 0))
    for quiet_steps in range(patience):
        for turn in range(CLIENTS):
            yield describe(state(turn, quiet_steps), turn, state(turn + 1, quiet_steps + 1), state(turn + 1, 0))
    yield "--END--\n"


def row(machine: Path, states: int, runs: int) -> list[str]:
    with machine.open("w") as file:
        file.writelines(patient_arbiter((states - 1) // CLIENTS))
    run = median_of(runs, "verify", HERE / "paper/res_arbiter3.ctls", machine).expect(0)
    return [f"{states:,}", *run.cells(), f"{run.seconds / states * 1e6:.1f} µs"]


def token_ring(clients: int) -> Iterator[str]:
    """AIGER for a circuit that grants a pending request when the token comes by."""

    def pending(client: int) -> int:
        return 2 * (clients + 1 + 2 * client)

    def token(client: int) -> int:
        """The first client's latch is negated, since it starts with the token."""
        return pending(client) + 2 + (client == 0)

    def gate(client: int, number: int) -> int:
        return 2 * (3 * clients + 1 + 3 * client + number)

    yield f"aag {6 * clients} {clients} {2 * clients} {clients} {3 * clients}\n"
    yield from (f"{2 * (1 + i)}\n" for i in range(clients))
    for i in range(clients):
        yield f"{pending(i)} {gate(i, 2) + 1}\n{pending(i) + 2} {token((i - 1) % clients) ^ (i == 0)}\n"
    yield from (f"{gate(i, 0)}\n" for i in range(clients))
    for i in range(clients):
        yield f"{gate(i, 0)} {pending(i)} {token(i)}\n{gate(i, 1)} {pending(i)} {token(i) ^ 1}\n"
        yield f"{gate(i, 2)} {gate(i, 1) + 1} {2 * (1 + i) + 1}\n"
    yield from (f"i{i} r_{i}\no{i} g_{i}\n" for i in range(clients))


def circuit_row(circuit: Path, clients: int, runs: int) -> list[str]:
    circuit.write_text("".join(token_ring(clients)))
    specification = HERE.parent / "examples/res_arbiter.ctls"
    run = median_of(runs, "verify", specification, circuit, "-p", f"n={clients}").expect(0)
    return [str(2 * clients), *run.cells()]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=3)
    runs = parser.parse_args().runs
    with tempfile.TemporaryDirectory() as folder:
        rows = (row(Path(folder, "arbiter.hoa"), states, runs) for states in (1000, 10_000, 100_000))
        print_table(["states", "time", "memory", "time for each state"], rows)
        print()
        rows = (circuit_row(Path(folder, "arbiter.aag"), clients, runs) for clients in (12, 25, 50, 100))
        print_table(["latches", "time", "memory"], rows)


if __name__ == "__main__":
    main()
