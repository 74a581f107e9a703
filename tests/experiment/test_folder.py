import unicodedata

import pytest

from reportgen.archives import Archive, packed
from reportgen.errors import InputError
from reportgen.experiment.folder import ArchiveFolder, DiskFolder


@pytest.fixture(params=["disk", "archive"])
def folder_of(request, tmp_path):
    def make(*names):
        if request.param == "archive":
            members = {f"anna/{name}": name.encode() for name in names} | {"ben/secret.csv": b""}
            return ArchiveFolder(Archive(packed(members, b"")), "anna/")
        for name in names:
            path = tmp_path / "anna" / name
            path.parent.mkdir(parents=True, exist_ok=True)
            if path.exists():
                pytest.skip("this disk cannot hold two spellings of a name")
            path.write_bytes(name.encode())
        return DiskFolder(tmp_path / "anna")

    return make


@pytest.mark.parametrize(
    ("stored", "typed"),
    [
        ("Data/Run1.CSV", "data/run1.csv"),
        (unicodedata.normalize("NFD", "Größe/velocità.csv"), "größe\\Velocità.csv"),
        ("Screenshot at 9.41.07\u202fAM.png", "Screenshot at 9.41.07\u202fAM.png"),
        ("Screenshot at 9.41.07\u202fAM.png", "Screenshot at 9.41.07 AM.png"),
    ],
)
def test_another_spelling_is_the_same_file(folder_of, stored, typed):
    assert folder_of(stored).read(typed, 100) == stored.encode()


def test_the_exact_name_wins_and_two_others_are_an_error(folder_of):
    folder = folder_of("run.csv", "RUN.csv")
    assert folder.read("RUN.csv", 100) == b"RUN.csv"
    with pytest.raises(InputError, match=r"could be 'RUN\.csv' or 'run\.csv'"):
        folder.read("Run.csv", 100)


def test_files_are_listed_under_the_name_that_was_asked_for(folder_of):
    folder = folder_of("lab.yaml", "Traces/b.csv", "Traces/a.csv", "Traces/._a.csv", "Traces/old/c.csv")
    assert folder.listing() == ["lab.yaml"]
    assert folder.listing("traces") == ["traces/a.csv", "traces/b.csv"]
    assert folder.listing("traces/", depth=2) == ["traces/a.csv", "traces/b.csv", "traces/old/c.csv"]
    assert folder.read("traces/old/c.csv", 100) == b"Traces/old/c.csv"
    assert folder.listing("nothing") == []
    with pytest.raises(InputError, match="outside"):
        folder.listing("../ben")


def test_a_link_under_another_spelling_does_not_lead_out(tmp_path):
    (tmp_path / "lab").mkdir()
    (tmp_path / "secret.csv").write_text("1")
    (tmp_path / "lab" / "Up").symlink_to(tmp_path)
    folder = DiskFolder(tmp_path / "lab")
    with pytest.raises(InputError, match="outside"):
        folder.read("up/SECRET.csv", 100)
    with pytest.raises(InputError, match="outside"):
        folder.listing("up")
    assert folder.listing(depth=3) == []


def test_a_preview_learns_of_the_listed_directory(tmp_path):
    folder = DiskFolder(tmp_path)
    folder.listing("traces")
    assert (tmp_path / "traces").resolve() in folder.asked
