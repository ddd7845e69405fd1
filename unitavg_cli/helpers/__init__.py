"""What every stage may use: notes, limits, files, and work in parallel."""
