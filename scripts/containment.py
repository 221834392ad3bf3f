"""Looks for a solution or a derivative outside its enclosure, on seeded random problems.

    python scripts/containment.py [--samples 10000] [--seed 0] [--dimension 1|2]

It needs the test dependencies. The exit status is 1 if anything lay outside or a problem was
refused. A seed that is printed repeats its failure with `--seed SEED --samples 1` and the same
`--dimension`.
"""

import argparse
import itertools
import signal
import sys
import time
from collections import Counter
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "tests"))

from integration.draws import audit_random_family, audit_random_run
from integration.ledger import Ledger
from kscap import BadInput, Inconsistency, NotProved
from kscap.trusted.parallel import engine_threads
from reference.random_planes import random_plane
from reference.random_systems import random_system

SECONDS = 10
"""Of CPU time for one problem. Poor settings can ask for millions of steps."""


def give_up(*_: object) -> None:
    raise TimeoutError


def audit(seed: int, dimension: int, ledger: Ledger) -> None:
    if dimension == 2 and seed % 5 == 0:
        audit_random_family(seed, ledger, longest=0.125, rows=1, draw=random_plane)
    elif dimension == 2:
        audit_random_run(seed, ledger, longest=0.25, rows=3, draw=random_plane)
    elif seed % 5 < 2:
        audit_random_family(seed, ledger)
    elif seed % 4:
        audit_random_run(seed, ledger, rows=4, draw=random_system)
    else:
        audit_random_run(seed, ledger, rows=8)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--samples", type=int, default=10_000, help="solutions with derivatives")
    parser.add_argument("--seed", type=int, default=0, help="the first problem's seed")
    parser.add_argument("--dimension", type=int, choices=[1, 2], help="by default both")
    arguments = parser.parse_args()

    ledger = Ledger()
    outcomes = Counter({"contained": 0, "not proved": 0, "too slow": 0, "failed": 0})
    signal.signal(signal.SIGVTALRM, give_up)
    for seed in itertools.count(arguments.seed):
        signal.setitimer(signal.ITIMER_VIRTUAL, SECONDS)
        try:
            with engine_threads(1):
                audit(seed, arguments.dimension or (2 if seed % 7 < 3 else 1), ledger)
            outcomes["contained"] += 1
        except NotProved:
            outcomes["not proved"] += 1
        except TimeoutError:
            outcomes["too slow"] += 1
        except FloatingPointError as error:  # only the reference raises it
            outcomes["without a reference"] += 1
            print(f"seed {seed} has no reference: {error}", flush=True)
        except (AssertionError, BadInput, Inconsistency) as error:
            outcomes["failed"] += 1
            print(f"seed {seed}: {error}", flush=True)
        except KeyboardInterrupt:
            break
        if seed % 100 == 99:
            print(f"{ledger.derivatives} samples after seed {seed}", file=sys.stderr)
        if ledger.derivatives >= arguments.samples or seed - arguments.seed > arguments.samples:
            break

    signal.setitimer(signal.ITIMER_VIRTUAL, 0)
    print("problems:", ", ".join(f"{count} {name}" for name, count in outcomes.items()))
    print(f"samples: {ledger.solutions} solutions, {ledger.derivatives} of them with derivatives")
    print(f"CPU time: {time.process_time():.0f} s\n")
    print(f"{'bound':<18}{'compared':>10}{'resolved':>10}  largest share of a half-width")
    for label, reach in sorted(ledger.reach.items()):
        print(f"{label:<18}{ledger.compared[label]:>10}{ledger.resolved[label]:>10}  {reach:.9f}")
    return int(outcomes["failed"] > 0 or ledger.derivatives < arguments.samples)


if __name__ == "__main__":
    sys.exit(main())
