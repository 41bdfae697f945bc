"""Reading scenarios, tables and rasters, and writing results."""
