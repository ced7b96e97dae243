"""Ordered sets of integers, searched in time logarithmic in the length of a key."""
