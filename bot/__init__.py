"""The application: it syncs a community, chooses guests, and sees each event through."""
