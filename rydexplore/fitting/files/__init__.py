"""From the bytes of a file to a table of cells. Start at `grid.py`.

`source.py` gets lines of text from any format, and `splitting.py` divides those into cells.
`cells.py` and `headings.py` say what one cell means.
"""
