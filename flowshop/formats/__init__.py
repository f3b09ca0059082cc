"""Instance files: reading them with the format detected, and writing them."""
