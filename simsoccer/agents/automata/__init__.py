"""Strategies as automata: their XML files, the language of their labels, and running them."""
