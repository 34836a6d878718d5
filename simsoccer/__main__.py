"""Start the `simsoccer` command, which `python -m simsoccer` is too."""

import sys


def run() -> None:
    try:
        from simsoccer.cli.main import main

        main()
    except KeyboardInterrupt:  # while it is still loading
        sys.exit(130)


if __name__ == "__main__":
    run()
