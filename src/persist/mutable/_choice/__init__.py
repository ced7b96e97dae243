"""The choice dictionary."""
