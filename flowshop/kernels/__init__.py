"""The flow shop recurrence in vector lanes, and the numba machinery that it needs."""
