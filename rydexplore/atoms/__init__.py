"""One atom at a time: its terms, its levels and the data that they come from."""
