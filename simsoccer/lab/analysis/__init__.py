"""What the record of a match shows: each team's play, and what came before each goal."""
