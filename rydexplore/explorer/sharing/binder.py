"""Links that open the explorer on Binder."""

import os
import re
from urllib.parse import quote, urlsplit

from ...common.errors import InputError

PAGE = "notebooks/explorer.ipynb"  # in the repository
HOST = "https://mybinder.org/"


def own_link(query: str) -> str:
    """The link to the very version that this Binder was built from; empty anywhere else."""
    request = os.environ.get("BINDER_PERSISTENT_REQUEST", "").strip("/")
    if request:
        host = os.environ.get("BINDER_LAUNCH_HOST") or HOST
        return _with_page(f"{host.rstrip('/')}/{quote(request, safe='/%:@')}", query)
    repository = os.environ.get("BINDER_REPO_URL", "")
    ref = os.environ.get("BINDER_REF_URL", "").partition("/tree/")[2]
    try:
        return link(query, repository, ref) if ref else ""
    except InputError:
        return ""


def link(query: str, repository: str, ref: str = "") -> str:
    """A mybinder.org link, for 'owner/name' on GitHub, an https address or a Zenodo DOI."""
    path = repository.strip().rstrip("/").removesuffix(".git")
    path = re.sub(r"^(https://)?(www\.)?github\.com/", "", path)
    version = quote(ref.strip() or "HEAD", safe="")
    if doi := re.fullmatch(r"(?:https://doi\.org/|doi:)?(10\.\d+/zenodo\.\d+)", path, re.ASCII):
        if ref.strip():
            raise InputError("A DOI names its version by itself: give no ref.")
        spec = f"zenodo/{doi[1]}"
    elif re.fullmatch(r"[\w-]+/[\w.-]+", path, re.ASCII):
        spec = f"gh/{path}/{version}"
    elif re.fullmatch(r"https://gitlab\.com/[\w./~-]+", path, re.ASCII):
        spec = f"gl/{quote(urlsplit(path).path[1:], safe='')}/{version}"
    elif re.fullmatch(r"https://[\w.:-]+/[\w./~-]+", path, re.ASCII):
        spec = f"git/{quote(repository.strip(), safe='')}/{version}"
    else:
        raise InputError(
            "Give the repository as owner/name on GitHub, as a Zenodo DOI, or as an https address "
            "without a password or parameters."
        )
    return _with_page(f"{HOST}v2/{spec}", query)


def _with_page(address: str, query: str) -> str:
    return f"{address}?urlpath={quote(f'voila/render/{PAGE}?{query}', safe='')}"


def badge(address: str) -> str:
    """Markdown for a Binder badge."""
    return f"[![Open in Binder]({HOST}badge_logo.svg)]({address})"
