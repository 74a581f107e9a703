"""Keys and readers that several sections share."""
