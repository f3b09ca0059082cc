"""A results folder as a data set that others can check."""
