"""Communities and scored graphs from files, as people really save them."""
