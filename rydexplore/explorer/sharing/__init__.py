"""The page and its host: links to a view, and the tie to the kernel. Start with `share.py`."""
