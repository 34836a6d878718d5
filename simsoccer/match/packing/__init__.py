"""Copies of teams, leagues and robots, for jobs, results and recordings."""
