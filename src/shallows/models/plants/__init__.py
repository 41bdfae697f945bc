"""Submerged plants: the model Charisma of van Nes et al. (2003). `day.py` shows a whole day."""
