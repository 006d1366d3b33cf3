"""What changes a view: sliders, menus and the form for levels. Start with `controls.py`."""
