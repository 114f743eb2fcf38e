import sys

from tests.system.simulator.running import main

if __name__ == "__main__":
    sys.exit(bool(main()))
