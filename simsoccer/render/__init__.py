"""Pictures for people."""

import os

# pygame greets on standard output when it is imported, which would spoil `--json`.
os.environ.setdefault("PYGAME_HIDE_SUPPORT_PROMPT", "1")
# SDL would turn SIGTERM into a click on the close button, and the program would live on.
os.environ.setdefault("SDL_NO_SIGNAL_HANDLERS", "1")
