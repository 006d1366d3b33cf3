"""What every layer uses: units, errors, notes, text and tables; the cache; and progress."""
