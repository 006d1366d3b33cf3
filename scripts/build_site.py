"""Builds the manual into a static site, in build/site. A warning or a broken link is an error.

The pages are the repository's own Markdown and notebooks. They are copied to build/site-source,
where the README becomes the front page, and the pages that only a site has are added.
"""

import re
import shutil
import sys
from html.parser import HTMLParser
from pathlib import Path
from urllib.parse import unquote, urlsplit

import nbformat
from sphinx.cmd.build import build_main

import rydexplore as rx

ROOT = Path(__file__).resolve().parent.parent
SETTINGS = ROOT / "scripts" / "site"
SOURCE, SITE = ROOT / "build" / "site-source", ROOT / "build" / "site"
ONLY_FOR_JUPYTER = "0-welcome", "explorer"
LESSONS = [x for x in sorted(ROOT.glob("notebooks/*.ipynb")) if x.stem not in ONLY_FOR_JUPYTER]
# For the front page: each with its title, its view, and its sweep.
FIGURES = {
    "atoms": (
        "Raise n, and the atoms swell",
        "v=2&series=1S0&n=60&theta_deg=90&tab=atoms",
        {"over": "n", "start": 30, "stop": 90, "frames": 31},
    ),
    "strength": (
        "How strongly they interact",
        "v=2&series=3S1&n=61&theta_deg=45",
        {"over": "n", "start": 40, "stop": 70},
    ),
    "angle": (
        "Why the angle matters",
        "v=2&series=1P1&n=70&theta_deg=90&tab=atoms&zoom=clouds",
        {"over": "theta_deg"},
    ),
}
# A figure tells the front page how tall it is, which that cannot find out for a local file.
TELL_HEIGHT = """<script>
new ResizeObserver(() => parent.postMessage({ height: document.body.scrollHeight }, "*"))
  .observe(document.body);
</script>
"""


def read(path):
    return path.read_text(encoding="utf-8")


def write(name, text):
    (SOURCE / name).parent.mkdir(parents=True, exist_ok=True)
    (SOURCE / name).write_text(text, encoding="utf-8")


def copy_manual():
    shutil.copytree(ROOT / "docs", SOURCE / "docs")
    for name in ("CHANGELOG.md", "CONTRIBUTING.md", "LICENSE", "CITATION.cff"):
        shutil.copy(ROOT / name, SOURCE)
    shutil.copy(SETTINGS / "reference.rst", SOURCE)
    # A link to a file of the package leads to a page that shows it.
    manual = "".join(map(read, ROOT.glob("docs/*.md")))
    for name in set(re.findall(r"\]\(\.\./(rydexplore/[\w/-]+\.(?:py|toml|json))\)", manual)):
        head = "---\norphan: true\nnosearch: true\n---"
        listing = f"````{Path(name).suffix[1:]}\n{read(ROOT / name)}````"
        write(f"{name}.md", f"{head}\n# `{name}`\n\n{listing}\n")


def copy_lessons():
    """With the outputs that they have stored, which the tests hold to be true."""
    for path in LESSONS:
        notebook = nbformat.read(path, as_version=4)
        notebook.metadata.language_info = {"name": "python", "pygments_lexer": "python"}
        for cell in notebook.cells:
            if cell.metadata.get("jupyter", {}).get("source_hidden"):
                cell.metadata.tags = ["hide-input"]
        write(path.relative_to(ROOT), nbformat.writes(notebook))


def make_figures():
    """Returns the Markdown that shows them."""
    (SOURCE / "extra" / "figures").mkdir(parents=True)
    parts = ["These figures are the explorer's own. Drag a slider, or press Play."]
    for name, (title, view, sweep) in FIGURES.items():
        path = rx.save_sweep(view, SOURCE / "extra" / "figures" / f"{name}.html", **sweep)
        write(path, read(path).replace("</html>", f"{TELL_HEIGHT}</html>"))
        frame = f'<iframe class="figure" src="figures/{name}.html" title="{title}"></iframe>'
        parts.append(f"## {title}\n\n{frame}")
    return "\n\n".join([*parts, "## On your own computer"])


def table_of_contents(caption, pages):
    return "\n".join([f"```{{toctree}}\n:hidden:\n:caption: {caption}\n", *pages, "```"])


def write_front_page():
    """The README, with figures that move in place of its picture. Its table gives the contents."""
    readme = read(ROOT / "README.md")
    picture = re.search(r"^!\[.*", readme, re.M)[0]
    pages = [
        f"{title} <{path}>" for title, path in re.findall(r"^\| \[(.*?)\]\((.*?)\)", readme, re.M)
    ]
    contents = [
        table_of_contents("Manual", [*pages, "reference"]),
        table_of_contents("Lessons", [f"notebooks/{path.stem}" for path in LESSONS]),
    ]
    text = "\n\n".join([readme.replace(picture, make_figures()), *contents])
    write("index.md", f"---\nhide-toc: true\n---\n{text}\n")


class Page(HTMLParser):
    """The anchors of a page, the addresses that it links to, and those that it loads."""

    def __init__(self, path):
        super().__init__()
        self.anchors, self.links, self.loaded = {""}, [], []
        self.feed(read(path))

    def handle_starttag(self, tag, attributes):
        attributes = dict(attributes)
        self.anchors.add(attributes.get("id", ""))
        for address in filter(None, map(attributes.get, ("href", "src"))):
            (self.links if tag == "a" else self.loaded).append(address)


def faults_of(site):
    """Links within the site that lead nowhere, and anything that a page needs from outside."""
    pages = {path: Page(path) for path in site.resolve().rglob("*.html")}
    for path, page in pages.items():
        for address in (*page.links, *page.loaded):
            parts = urlsplit(address)
            target = (path.parent / unquote(parts.path)).resolve() if parts.path else path
            if parts.scheme or parts.netloc:
                if parts.scheme != "data" and address in page.loaded:
                    yield f"{path.name} loads {address} from outside the site."
            elif not (target.exists() and target.is_relative_to(site.resolve())):
                yield f"{path.name} links to {address}, which does not exist."
            elif target in pages and unquote(parts.fragment) not in pages[target].anchors:
                yield f"{path.name} links to {address}, which lacks that anchor."


def main():
    for folder in (SOURCE, SITE):
        shutil.rmtree(folder, ignore_errors=True)
    copy_manual()
    copy_lessons()
    write_front_page()
    options = ["-q", "-W", "--keep-going", "-c", SETTINGS, "-d", SOURCE / "_doctrees"]
    if build_main([str(x) for x in (*options, SOURCE, SITE)]):
        sys.exit("Sphinx failed, or gave a warning.")
    shutil.copytree(SOURCE / "extra", SITE, dirs_exist_ok=True)
    if faults := list(faults_of(SITE)):
        sys.exit("\n".join(faults))
    print(f"The site is in {SITE}.")


if __name__ == "__main__":
    main()
