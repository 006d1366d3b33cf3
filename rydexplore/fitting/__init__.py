"""From a file of measured levels to quantum defects."""
