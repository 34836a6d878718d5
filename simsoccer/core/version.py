"""The version of simsoccer."""

__version__ = "0.1.0"
