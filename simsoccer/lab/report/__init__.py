"""Reports as one HTML file that needs no network. `markup`, `page` and `figures` serve any report."""

from simsoccer.lab.report.tournament import render_report

__all__ = ["render_report"]
