"""Data files and data sets, the names of states, and citations."""
