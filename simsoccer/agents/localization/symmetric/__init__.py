"""Localization on a field whose two halves look the same."""
