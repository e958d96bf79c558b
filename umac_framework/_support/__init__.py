"""Errors, text, files and compilation, which know nothing of the rest."""
