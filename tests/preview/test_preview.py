"""`reportgen serve`, as a real process on the loopback address."""

import http.client
import re
import socket
import subprocess
from pathlib import Path

import pytest
from playwright.sync_api import expect

from helpers import COMMAND, PENDULUM

expect.set_options(timeout=60_000)
TEXT = PENDULUM + "measurements:\n  x: {readings: {file: x.csv}}\nresults: [g, x]\n"


@pytest.fixture
def port(write):
    write("lab.yaml", TEXT)
    write("x.csv", "x\n1\n3\n")
    write("course/style.css", "h1 { color: rgb(1, 2, 3) }")
    command = [*COMMAND, "serve", "lab.yaml", "--no-browser", "--template", "course"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as server:
        try:
            yield int(re.search(r"http://127\.0\.0\.1:(\d+)/", server.stdout.readline())[1])
        finally:
            server.terminate()
        assert server.stderr.read() == ""


def test_edit_break_and_mend(page, port, write, pango):
    page.goto(f"http://127.0.0.1:{port}/")
    report = page.locator("iframe").first.content_frame
    expect(report.locator("h1")).to_have_text("Gravity from a simple pendulum")
    expect(page.locator(".advice").last).to_contain_text("line 24: x rests on 2 readings")
    expect(page.locator("#status")).to_have_text("Up to date")
    page.frames[1].evaluate("scrollTo(0, 900)")

    edited = TEXT.replace("Gravity", "Weight")
    write("draft", edited).replace("lab.yaml")  # as many editors save
    expect(report.locator("h1")).to_contain_text("Weight")
    assert page.frames[1].evaluate("scrollY") == 900

    write("lab.yaml", edited.replace("t10 / 10", "t11 / 10"))
    expect(page.locator(".error")).to_contain_text(
        re.compile("line 19.*'t11' is not defined.*did you mean 't10'", re.S)
    )
    expect(report.locator("h1")).to_contain_text("Weight")
    expect(page.locator("#pdf")).to_be_disabled()

    write("lab.yaml", TEXT)
    expect(report.locator("h1")).to_contain_text("Gravity")
    expect(page.locator(".error")).to_have_count(0)

    write("x.csv", "x\n11\n13\n")
    expect(report.locator("#results")).to_contain_text("12.0 ± 1.0")
    write("course/style.css", "h1 { color: rgb(9, 8, 7) }")
    expect(report.locator("h1")).to_have_css("color", "rgb(9, 8, 7)")

    with page.expect_download(timeout=60_000) as download:
        page.click("#pdf")
    assert download.value.suggested_filename == "lab.pdf"
    assert Path(download.value.path()).read_bytes().startswith(b"%PDF")


def test_it_serves_only_the_report_and_only_to_this_machine(port):
    def status(path, host=f"127.0.0.1:{port}"):
        connection = http.client.HTTPConnection("127.0.0.1", port)
        try:
            connection.request("GET", path, headers={"Host": host})
            return connection.getresponse().status
        finally:
            connection.close()

    assert [status("/"), status("/report", f"localhost:{port}"), status("/report", "example.org")] == [200, 200, 400]
    assert {status(path) for path in ("/lab.yaml", "/x.csv", "/../lab.yaml", "/report/../x.csv")} == {404}
    with pytest.raises(OSError):  # a server that listened on every address would answer here too
        socket.create_connection(("127.0.0.2", port), timeout=5).close()


def test_a_port_that_is_taken(cli, write):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        finished = cli("serve", write("lab.yaml", PENDULUM), "--port", taken.getsockname()[1])
    assert finished.status == 2 and "leave --port out" in finished.err
