#!/usr/bin/env python3
"""Runs the benchmarks of benches/whole_runs/. See --help for the options."""

import sys
from pathlib import Path

if __name__ == "__main__":
    root = Path(__file__).resolve().parent.parent
    if not (root / "benches/whole_runs").is_dir():
        print("error: this script needs benches/. Run it in the source of augks", file=sys.stderr)
        sys.exit(2)
    sys.path.insert(0, str(root))
    from benches.whole_runs.main import main

    main()
