import sys

from tests.simulator.running import main

if __name__ == "__main__":
    sys.exit(bool(main()))
