"""The built-in teams. Each module here, by its name, is a team that defines one `Agent`."""
