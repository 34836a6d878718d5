"""The rules: world state in, decisions out."""
