"""`best`: our own solver for each problem."""
