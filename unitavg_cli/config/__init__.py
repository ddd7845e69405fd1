"""From YAML text to frozen, validated settings."""
