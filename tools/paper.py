#!/usr/bin/env python3
"""Repeats the paper's experiments with benches/paper/. See --help for the options."""

import sys
from pathlib import Path

if __name__ == "__main__":
    root = Path(__file__).resolve().parent.parent
    if not (root / "benches/paper").is_dir():
        print("error: this script needs benches/. Run it in the source of augks", file=sys.stderr)
        sys.exit(2)
    sys.path.insert(0, str(root))
    from benches.paper.main import main

    main()
