"""The robot's program: everything between `Sensors` and `Command`."""
