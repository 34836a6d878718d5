"""From the microphones' samples to the referee's whistle."""
