"""Work on one robot: vision data, calibration, hardware runs, and checks of its program."""
