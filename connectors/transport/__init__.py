"""What the connectors that speak plain HTTP have in common."""
