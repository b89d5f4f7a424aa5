"""Audit many random requests: python -m tests.audit 1000 --first-seed 0"""

import argparse
import sys
import warnings
from collections import Counter
from time import process_time

from tests.audit.audit import audit_case
from tests.audit.cases import case_of


def main():
    parser = argparse.ArgumentParser(prog="python -m tests.audit", description=__doc__)
    parser.add_argument("count", type=int, nargs="?", default=0, help="how many seeds")
    parser.add_argument("--first-seed", type=int, default=0)
    parser.add_argument("--seeds", type=int, nargs="+", default=[], help="these seeds too")
    parser.add_argument("--verbose", action="store_true", help="list the cases that pass too")
    options = parser.parse_args()
    warnings.simplefilter("error")
    seeds = [*range(options.first_seed, options.first_seed + options.count), *options.seeds]
    endings, kinds, failed = Counter(), Counter(), []
    for seed in seeds:
        started = process_time()
        try:
            ending, faults = audit_case(seed)
        except Exception as error:
            ending, faults = "crashed", [f"crash: {error!r}"]
        endings[ending] += 1
        kinds.update({fault.partition(":")[0] for fault in faults})
        failed += [seed] * bool(faults)
        if faults or options.verbose:
            heading = f"seed {seed}, {ending} in {process_time() - started:.1f} s: {case_of(seed)}"
            print(heading, *faults, sep="\n    ", flush=True)
    print(f"{len(seeds)} cases: {dict(endings)}")
    print(f"{len(failed)} failed: {dict(kinds)}", *failed)
    return 1 if failed else 0


if __name__ == "__main__":
    sys.exit(main())
