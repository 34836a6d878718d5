"""What users run: matches, scenarios, tournaments, optimisation, calibration and the tools."""
