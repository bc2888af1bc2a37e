"""The guides' lines work when pasted, and the manual's links and paths lead somewhere."""

import re

import pytest

from harness import FFDND, ROOT, run

GUIDES = sorted((ROOT / "docs" / "guides").glob("*.md"))
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]


@pytest.mark.parametrize("guide", GUIDES, ids=lambda guide: guide.stem)
def test_a_guide_can_be_pasted(guide, start_daemon, environment, tmp_path):
    text = guide.read_text()
    (configuration,) = re.findall(r"```yaml\n(.*?)```", text, re.S)
    daemon = start_daemon("--bind", "localhost", config=configuration)
    run(FFDND, "--config", tmp_path / "ffdnd.yaml", "--check", env=environment)
    commands = re.findall(r"(?:echo .*\| nc -N|oscsend) localhost 7770.*", text)
    assert len(commands) >= 2
    with daemon.connect() as client:
        for command in commands:
            printed = run("bash", "-c", command.replace("7770", str(daemon.port))).stdout
            assert "ERR" not in printed, command
            if command.startswith("oscsend"):
                client.ok(command.split()[3])
            else:
                assert "OK" in printed, command


def anchors(page):
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-")
            for heading in re.findall(r"^#+ (.*)", page.read_text(), re.M)}


def test_every_link_leads_somewhere():
    links = [(page, *link.partition("#")[::2]) for page in PAGES
             for link in re.findall(r"\]\((?!http)([^)]+)\)", page.read_text())]
    assert len(links) > 50
    for page, path, anchor in links:
        target = page.parent / path if path else page
        assert target.exists(), (page.name, path)
        assert not anchor or anchor in anchors(target), (page.name, path, anchor)


def test_every_path_into_the_sources_exists():
    paths = [path for page in PAGES for path in re.findall(
        r"`((?:core|protocol|server|cli|tests|scripts)/[\w/.-]*)", page.read_text())]
    assert len(paths) > 20
    assert [path for path in paths if not (ROOT / path).exists()] == []
