"""Dietz's fully persistent array."""
