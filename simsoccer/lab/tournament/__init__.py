"""Tournaments: what to play, where it is kept, and how a run resumes."""
