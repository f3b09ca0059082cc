"""Runs tasks on Ray actors."""
