"""`python -m exactcg`."""

import sys

from exactcg._cli.main import main

if __name__ == "__main__":
    sys.exit(main())
