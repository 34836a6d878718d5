"""Vision for a field on which everything is white, black or green. It needs no colour table."""
