"""The entry point of the `fieldapp` command."""

import os
import sys


def main() -> None:
    if not os.environ.get("DATABASE_URL"):
        # peewee imports the PostgreSQL driver if it is installed, which costs 14 MB and 0.2
        # seconds. This makes that import fail.
        sys.modules["psycopg"] = None  # type: ignore[assignment]
    from fieldapp import cli
    from fieldapp.core import console

    console.prepare()
    cli.main(prog_name="fieldapp")


if __name__ == "__main__":
    main()
