"""The colour classes into which pixels are sorted."""

# Blue is the sky blue of goals and beacons; red and navy are uniforms. The numbers are those of painted
# masks and of table files, so they never change.
CLASS_NAMES = ("none", "green", "white", "orange", "pink", "blue", "yellow", "red", "navy")
NONE, GREEN, WHITE, ORANGE, PINK, BLUE, YELLOW, RED, NAVY = range(len(CLASS_NAMES))
CLASSES = len(CLASS_NAMES)

# RGB in which each class is shown to people.
SHOWN_AS = (
    (0, 0, 0),
    (0, 140, 40),
    (255, 255, 255),
    (255, 130, 0),
    (255, 105, 200),
    (70, 180, 255),
    (255, 235, 0),
    (210, 0, 0),
    (20, 30, 150),
)
