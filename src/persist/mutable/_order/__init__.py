"""Order maintenance."""
