"""One small component for each slot. `new_plugin` copies these files, and nothing imports them."""
