"""`python -m fuzzylin`."""

import sys

from fuzzylin.cli import main

if __name__ == "__main__":
    sys.exit(main())
