"""Who does what in a team: roles, places and the players built from skills."""
