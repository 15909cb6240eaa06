"""Checks that the manual's links and anchors resolve, and that its index lists every page."""

import re
import sys
from collections.abc import Iterator
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
README = ROOT / "README.md"
INDEX = ROOT / "docs/README.md"


def prose(page: Path) -> str:
    """The text of a page without its code blocks."""
    return re.sub(r"^```.*?^```", "", page.read_text(), flags=re.M | re.S)


def anchors(page: Path) -> set[str]:
    """The anchors of a page's headings, as GitHub spells them."""
    headings = re.findall(r"^#+ (.*)", prose(page), flags=re.M)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def links(page: Path) -> Iterator[tuple[str, Path, str]]:
    """Each relative link as it is written, with its file and its anchor."""
    for link in re.findall(r"\]\(([^)]*)\)", re.sub(r"`[^`\n]*`", "", prose(page))):
        if not re.match(r"\w+://", link):
            name, _, anchor = link.partition("#")
            yield link, (page.parent / name).resolve() if name else page, anchor


def faults(pages: list[Path]) -> Iterator[str]:
    for page in [README, *pages]:
        for link, target, anchor in links(page):
            if not target.exists() or (anchor and anchor not in anchors(target)):
                yield f"{page.relative_to(ROOT)}: the link to {link} leads nowhere"
    for page in set(pages) - {INDEX} - {target for _, target, _ in links(INDEX)}:
        yield f"docs/README.md: the index lacks {page.relative_to(ROOT)}"


if __name__ == "__main__":
    manual = sorted(ROOT.glob("docs/**/*.md"))
    if found := sorted(faults(manual)):
        sys.exit("\n".join(found))
    print(f"The links of the README and {len(manual)} pages resolve")
