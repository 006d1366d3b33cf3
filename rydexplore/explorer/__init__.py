"""The widget. Controls write one immutable `Selection`; panels, links and exports read it."""
