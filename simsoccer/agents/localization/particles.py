"""The arrays that the filter's kernels share. Python calls the kernels in turn, and none calls across files.

numba's cache keeps the numbers below, so after changing one delete `__pycache__` in this folder.
"""

# Rows of `particles`. The heading is kept as cosine and sine, so that no loop over the particles calls a
# trigonometric function. The gains are a particle's own guess at the odometry's scale errors, which last,
# and so are no white noise. The weights sum to 1; a probability says how well one particle fits, from 0 to 1.
X, Y, COS, SIN, FORWARD_GAIN, LEFT_GAIN, TURN_GAIN, PROBABILITY, WEIGHT, MISFIT = range(10)
ROWS = 10
# `seeds` are particles on trial. In place of gains, one holds the particle that it is to replace, and the
# label of the one landmark from which it was drawn, or -1.
SLOT, SOURCE = FORWARD_GAIN, LEFT_GAIN

# In `seen`, a sighting is (label, distance, bearing, their two sds), and a line (x0, y0, x1, y1).
SIGHTING, LINE = 5, 4
# Columns of `marks`: sightings in the robot's frame, moved along with it. `memory` is such a table, with the
# last sighting of each label. Label i can stand at `places[first_place[i] : first_place[i + 1]]`.
LABEL, SEEN_X, SEEN_Y, RANGE_SD, BEARING_SD, AGE, WALKED, TURNED = range(8)
MARK_COLUMNS = 8
NEVER = 1e9  # the age of an empty row
