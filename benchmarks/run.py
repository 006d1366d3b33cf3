"""Prints the tables behind docs/speed.md. Every ratio is between times taken in the same run."""

import argparse
import os
import tempfile

os.environ["OPENBLAS_NUM_THREADS"] = "1"  # as the explorer runs; the peers get every core

import blockade  # noqa: E402
import computing  # noqa: E402
import gates  # noqa: E402
import interacting  # noqa: E402

WITH_PEERS = {
    x: getattr(computing, x)
    for x in ("values", "c6", "potential", "spectrum", "stark", "fields", "start")
} | {"against_r": blockade.against_r, "gate_loop": gates.loop}
ALONE = {"laser": blockade.laser, "gate": gates.tab, "array": blockade.array} | {
    x: getattr(interacting, x)
    for x in (
        "opening",
        "latency",
        "multipoles",
        "atoms",
        "crowded",
        "steps",
        "blocking",
        "memory",
        "largest_views",
        "classroom",
    )
}
# For whoever changes the solver or the widgets. They run only with --only.
NOT_IN_THE_MANUAL = ("spectrum", "start", "steps", "blocking")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--peers", metavar="PYTHON", help="a Python with requirements-peers.txt")
    parser.add_argument("--only", nargs="+", choices=[*WITH_PEERS, *ALONE])
    options = parser.parse_args()
    available = (WITH_PEERS if options.peers else {}) | ALONE
    if missing := [name for name in options.only or [] if name not in available]:
        parser.error(f"{', '.join(missing)} needs --peers")
    chosen = options.only or [name for name in available if name not in NOT_IN_THE_MANUAL]
    with tempfile.TemporaryDirectory() as scratch:
        peers = computing.Peers(options.peers, scratch) if options.peers else None
        for name in chosen:
            for i, row in enumerate(available[name](peers)):
                print(
                    f"| {' | '.join(row)} |" + ("\n" + "|---" * len(row) + "|") * (i == 0),
                    flush=True,
                )
            print()


if __name__ == "__main__":
    main()
