"""What several connectors have in common: requests, retries and settings."""
