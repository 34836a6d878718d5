"""Teams that are programs in any language, and speak JSON lines."""
