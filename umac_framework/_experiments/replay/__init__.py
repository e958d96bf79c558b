"""One frame again."""
