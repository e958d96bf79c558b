"""Intervals and fits over frames. Nothing here simulates or stores."""
