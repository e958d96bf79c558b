"""The settings with the lowest threshold."""
