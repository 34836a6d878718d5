"""The `Robot` protocol and its drivers."""
