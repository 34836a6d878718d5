"""`python -m simsoccer` is the `simsoccer` command."""

from simsoccer.cli.main import main

if __name__ == "__main__":
    main()
