#!/usr/bin/env python3
"""Checks that each crate can be published as it is: with its licences, and with every file that its tests read.

A crate reaches the repository's shared files through the links in its `tests/project`, which cargo packs as files.
Nothing is compiled.
"""

import json
import posixpath
import re
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parent.parent
INCLUDED = re.compile(r'(?:include(?:_str|_bytes)?!\(\s*|#\[path = )"([^"]+)"')
# A path that climbs from the crate's root, where tests run.
CLIMBING = re.compile(r'"(?:\{\}/|/)?\.\./\.\.[/"]|CARGO_MANIFEST_DIR.*\.\.|\.parents\[[2-9]\]')


def cargo(*arguments: str) -> str:
    return subprocess.run(["cargo", *arguments], cwd=ROOT, check=True, stdout=subprocess.PIPE, text=True).stdout


def links_solvers(name: str, crates: dict[str, Any]) -> bool:
    needs = (need["name"] for need in crates[name]["dependencies"] if need["kind"] != "dev")
    return any(need == "rustsat-cadical" or (need in crates and links_solvers(need, crates)) for need in needs)


def escapes(folder: Path, file: str, packed: set[str]) -> Iterator[str]:
    """What `file`, and the files that it includes, read outside the package."""
    text = (folder / file).read_text()
    for path in INCLUDED.findall(text):
        target = posixpath.normpath(posixpath.join(posixpath.dirname(file), path))
        if target not in packed:
            yield f"{file} includes {path}, which is not in the package"
        elif target.endswith(".md"):
            yield from escapes(folder, target, packed)
    for line in INCLUDED.sub("", text).splitlines():
        if CLIMBING.search(line):
            yield f"{file} reads outside the package: {line.strip()}"


def faults(crate: dict[str, Any], crates: dict[str, Any]) -> Iterator[str]:
    folder = Path(crate["manifest_path"]).parent
    packed = set(cargo("package", "--list", "--allow-dirty", "--quiet", "--package", crate["name"]).splitlines())
    wanted = ["LICENSE-MIT", "LICENSE-APACHE"] + ["NOTICE"] * links_solvers(crate["name"], crates)
    yield from (f"{file} is missing" for file in wanted if file not in packed)
    roots = [posixpath.relpath(target["src_path"], folder) for target in crate["targets"]]
    yield from (f"the target {root} is not in the package" for root in roots if root not in packed)
    # Linked sources are those of the crate whose target they belong to.
    linked = tuple(posixpath.dirname(root) for root in roots if root.startswith("tests/project/"))
    for file in sorted(packed):
        if file.endswith((".rs", ".py")) and (not file.startswith("tests/project/") or file.startswith(linked)):
            yield from escapes(folder, file, packed)


def main() -> int:
    crates = {it["name"]: it for it in json.loads(cargo("metadata", "--no-deps", "--format-version=1"))["packages"]}
    found = [f"{name}: {fault}" for name, crate in crates.items() for fault in faults(crate, crates)]
    print("\n".join(found) or f"{len(crates)} packages are complete")
    return 1 if found else 0


if __name__ == "__main__":
    sys.exit(main())
