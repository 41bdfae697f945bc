"""What every model and analysis shares. It imports nothing else of the package."""
