"""Values that every layer shares: geometry, specs, the file loader and errors."""
