"""What `unitavg check` shows."""
