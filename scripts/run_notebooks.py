"""Runs the notebooks and stores their text and figures, for nbval and for static viewers."""

from pathlib import Path

import nbformat
from nbclient import NotebookClient

WIDGET = "application/vnd.jupyter.widget-view+json"

if __name__ == "__main__":
    for path in sorted((Path(__file__).parent.parent / "notebooks").glob("*.ipynb")):
        notebook = nbformat.read(path, as_version=4)
        NotebookClient(notebook, store_widget_state=False, record_timing=False).execute()
        notebook.metadata.pop("language_info", None)
        for cell in notebook.cells:
            for output in cell.get("outputs", []):
                # A stored widget has no kernel behind it. Its one line of text reads better.
                output.get("data", {}).pop(WIDGET, None)
        nbformat.write(notebook, path)
        print(path.name)
