"""The `simsoccer` command: argument parsing and printing only."""
