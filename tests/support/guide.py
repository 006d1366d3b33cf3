"""The things to try that the explorer's Help offers."""

from types import SimpleNamespace

from bs4 import BeautifulSoup

from rydexplore.explorer.files import STATIC

_GUIDE = BeautifulSoup((STATIC / "guide.html").read_text("utf-8"), "html.parser")
TRIALS = [
    SimpleNamespace(question=x.text, link=x["value"], advice=x.next_sibling.strip())
    for x in _GUIDE.select("li button")
]
