"""The GameController: versions 18, 7 and 6 of the SPL, and its successor's 19 and 20."""
