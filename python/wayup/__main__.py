"""This module lets `python -m wayup` run the command line."""

from .cli import main

if __name__ == "__main__":
    raise SystemExit(main())
