"""Runs the notebooks and stores their text and figures, for nbval and for static viewers.

It takes the paths of some notebooks, or else runs them all.
"""

import sys
from pathlib import Path

import nbformat
from nbclient import NotebookClient

WIDGET = "application/vnd.jupyter.widget-view+json"
PROGRESS = "\r"

if __name__ == "__main__":
    every = sorted((Path(__file__).parent.parent / "notebooks").glob("*.ipynb"))
    for path in map(Path, sys.argv[1:] or every):
        notebook = nbformat.read(path, as_version=4)
        NotebookClient(notebook, store_widget_state=False, record_timing=False).execute()
        notebook.metadata.pop("language_info", None)
        for cell in notebook.cells:
            if cell.cell_type != "code":
                continue
            # A progress bar depends on the speed of the machine.
            cell.outputs = [x for x in cell.outputs if PROGRESS not in x.get("text", "")]
            for output in cell.outputs:
                # A stored widget has no kernel behind it. Its one line of text reads better.
                output.get("data", {}).pop(WIDGET, None)
        nbformat.write(notebook, path)
        print(path.name)
