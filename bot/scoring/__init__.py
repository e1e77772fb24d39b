"""From signals to interest (η) and tightness (τ), and from those to a guest list."""
