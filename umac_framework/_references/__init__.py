"""What results are held against: bounds and published curves."""
