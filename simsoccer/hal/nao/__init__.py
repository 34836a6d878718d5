"""Aldebaran's Nao, through NAOqi."""
