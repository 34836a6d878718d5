"""Load a team and run one guarded agent on one robot."""
