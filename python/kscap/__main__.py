"""`python -m kscap` is the `kscap` command."""

import sys

from kscap.cli import main

if __name__ == "__main__":
    sys.exit(main())
