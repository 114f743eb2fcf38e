"""Where the `fieldapp` command starts."""

import os
import sys


def main() -> None:
    if not os.environ.get("DATABASE_URL"):
        # peewee loads this driver wherever it is installed, at a cost of 14 MB and 0.2 seconds.
        sys.modules["psycopg"] = None  # type: ignore[assignment]
    from fieldapp import cli

    cli.main(prog_name="fieldapp")


if __name__ == "__main__":
    main()
