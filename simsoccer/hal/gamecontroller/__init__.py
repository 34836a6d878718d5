"""The GameController of the Standard Platform League: versions 18, 7 and 6."""
