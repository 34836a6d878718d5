"""A recording in the message types of Foxglove, which it and Lichtblick draw with no extension."""
