"""Draw data files from git repositories into a folder, without looking at how they are read.

    python benchmarks/real_files/draw.py FOLDER GIT_DIRECTORY...

The files go to FOLDER/files/NUMBER/, and their sources to FOLDER/sources.json.
"""

import argparse
import json
import random
import re
import subprocess
from collections import Counter
from collections.abc import Iterator
from pathlib import Path, PurePosixPath

WORKBOOKS = {".xlsx", ".xls", ".ods"}
EXTENSIONS = WORKBOOKS | {".csv", ".tsv", ".txt", ".dat", ".data", ".asc", ".lvm", ".spe", ".tka", ".labx", ".cmbl"}
NOT_THEIRS = re.compile(
    r"(?:^|/)(?:\.|__|node_modules|site-packages|v?env/|build/|CMake)|requirements|licen[cs]e", re.I
)
FIGURES = re.compile(rb"^[^A-Za-z\n]*\d[^\n]*$|^[^\n]*\d[.,]\d+[\s,;][^\n]*\d[.,]\d[^\n]*$", re.MULTILINE)
LARGEST, IN_FOLDER, ALIKE = 2_000_000, 4, 2


def git(repository: Path, *arguments: str) -> bytes:
    return subprocess.run(["git", "-C", repository, *arguments], capture_output=True, check=False).stdout


def candidates(repository: Path) -> list[tuple[PurePosixPath, str]]:
    """The path and object name of each file with a data extension, in a seeded order."""
    found = []
    for entry in filter(None, git(repository, "ls-tree", "-rz", "HEAD").decode(errors="replace").split("\0")):
        about, path = entry.split("\t", 1)
        if PurePosixPath(path).suffix.lower() in EXTENSIONS and not NOT_THEIRS.search(path):
            found.append((PurePosixPath(path), about.split()[2]))
    random.Random(0).shuffle(found)
    return found


def drawn(repository: Path, seen: set[str]) -> Iterator[tuple[PurePosixPath, bytes]]:
    counts: Counter[object] = Counter()
    for path, name in candidates(repository):
        family = re.sub(r"\d+", "#", path.name)
        if name in seen or counts[path.parent] >= IN_FOLDER or counts[family] >= ALIKE:
            continue
        content = git(repository, "cat-file", "blob", name)
        lines = content[:50_000].replace(b"\0", b"").replace(b"\r", b"\n")
        is_table = path.suffix.lower() in WORKBOOKS | {".labx", ".cmbl"} or len(FIGURES.findall(lines)) >= 3
        if is_table and 0 < len(content) <= LARGEST:
            seen.add(name)
            counts.update([path.parent, family])
            yield path, content


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("repositories", type=Path, nargs="+")
    parser.add_argument("--most", type=int, default=8, help="files of one repository")
    parser.add_argument("--without", type=Path, nargs="*", default=[], help="repositories whose files are known")
    arguments = parser.parse_args()
    seen = {name for repository in arguments.without for _, name in candidates(repository)}
    sources: dict[int, dict[str, str]] = {}
    for repository in arguments.repositories:
        for _, (path, content) in zip(range(arguments.most), drawn(repository, seen), strict=False):
            sources[number := len(sources) + 1] = {"repository": str(repository), "path": str(path)}
            (folder := arguments.folder / "files" / str(number)).mkdir(parents=True)
            (folder / path.name).write_bytes(content)
    (arguments.folder / "sources.json").write_text(json.dumps(sources, indent=1))
    print(len(sources), "files from", len({source["repository"] for source in sources.values()}), "repositories")


if __name__ == "__main__":
    main()
