"""What users run: a match, scenarios, tournaments and comparisons."""
