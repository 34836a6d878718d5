"""Gymnasium environments and the PettingZoo game."""
