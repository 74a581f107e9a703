"""Numbers into tables that fit the page."""
