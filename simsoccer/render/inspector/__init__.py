"""The inspector: what one robot senses, believes and decides."""
