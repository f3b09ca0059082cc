"""What a solver works with (state, evaluation, random numbers) and the driver that runs it."""
