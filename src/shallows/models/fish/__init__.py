"""Fish communities: the model Piscator of thesis chapters 7-9. `day.py` shows a whole day."""
