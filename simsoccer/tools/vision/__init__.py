"""Tools that train, try and measure vision."""
