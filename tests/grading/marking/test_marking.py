"""The marking page, on a server that each test starts on loopback."""

import http.client
import re
import signal
import subprocess
import zipfile
from contextlib import closing
from pathlib import Path

import pytest
import yaml
from playwright.sync_api import expect

from helpers import COMMAND
from wire_class import RUBRIC, Wire

ARGUMENTS = ["class", "--rubric", "rubric.yaml", "-o", "marks", "--jobs", "1"]
SCRIPT = "<img src=x onerror=alert(1)><script>alert(1)</script>"
SHEET = "Identifier,Grade,Maximum Grade,Feedback comments\n" + "".join(
    f"Participant {n},,28.00,\n" for n in (501, 502, 503)
)
expect.set_options(timeout=60_000)


@pytest.fixture
def port(write):
    write("rubric.yaml", RUBRIC + "manual: {discussion: 4}")
    write("class/Ada_501_assignsubmission_file/lab.yaml", Wire.measured(1).text().replace("{{ rho }}", "{{ roh }}"))
    text = f"authors: ['{SCRIPT}']\n" + Wire.measured(2).text(rho=SCRIPT).replace("It is", SCRIPT)
    write("class/Bo &amp; 'Co'_502_assignsubmission_file/lab.yaml", text)
    with subprocess.Popen([*COMMAND, "mark", *ARGUMENTS, "--no-browser"], stdout=subprocess.PIPE, text=True) as server:
        try:
            yield int(re.search(r"http://127\.0\.0\.1:(\d+)/", server.stdout.readline())[1])
        finally:
            server.send_signal(signal.SIGTERM)
            server.communicate(timeout=60)


def students():
    return yaml.safe_load(Path("marks/review.yaml").read_text("utf-8"))["students"]


def test_from_the_page_to_the_upload(port, page, cli, write):
    page.on("dialog", lambda dialog: pytest.fail("a student's script ran"))
    page.goto(f"http://127.0.0.1:{port}/")
    expect(page.frame_locator("iframe").locator("main")).to_contain_text("roh")
    expect(page.get_by_label("Comment")).to_be_in_viewport(ratio=1)
    page.get_by_label("discussion").fill("5")
    page.keyboard.press("Alt+n")
    expect(page.get_by_role("alert")).to_contain_text("from 0 to 4")
    page.get_by_label("discussion").fill("2,5")
    page.get_by_label("Result for d").fill("1.5")
    page.get_by_label("Comment").fill("Say why c is not zero.")
    page.get_by_role("button", name="Save as a remark").click()
    page.keyboard.press("Control+Enter")

    expect(page.locator("#label")).to_have_text("Bo &amp; 'Co' (502)")
    expect(page.locator("#about")).to_have_text(SCRIPT)
    expect(page.locator("#findings")).to_contain_text(SCRIPT)
    expect(page.frame_locator("iframe").locator("main")).to_contain_text(SCRIPT)
    page.keyboard.press("Alt+1")
    expect(page.get_by_role("status")).to_have_text("Saved")
    assert students()["502"]["comment"] == "Say why c is not zero."

    write("class/Cy_503_assignsubmission_file/lab.yaml", Wire.measured(3).text())
    cli("check", *ARGUMENTS, "--gradebook", write("sheet.csv", SHEET))
    rows = Path("marks/upload/sheet.csv").read_text().splitlines()[1:]
    assert rows == ['Participant 501,24.00,28.00,"Say why c is not zero."', *SHEET.splitlines()[2:]]
    with zipfile.ZipFile("marks/upload/feedback.zip") as archive:
        assert b"Say why c is not zero." in archive.read("Ada_501_assignsubmission_file/feedback.html")


def test_a_second_tab_loses_no_mark(port, page, browser):
    with closing(browser.new_page()) as other:
        for tab in (page, other):
            tab.goto(f"http://127.0.0.1:{port}/")
            expect(tab.locator("#label")).to_have_text("Ada (501)")
        page.get_by_label("discussion").fill("3")
        expect(page.get_by_role("status")).to_have_text("Saved")
        other.get_by_label("Comment").fill("Neat.")
        expect(other.get_by_label("discussion")).to_have_value("3")
        page.get_by_label("Comment").fill("Untidy.")
        expect(page.get_by_role("alert")).to_contain_text("Neat.")
        assert (students()["501"]["points"], students()["501"]["comment"]) == ({"discussion": 3}, "Neat.")
        page.get_by_role("button", name="Save mine instead").click()
        expect(page.get_by_role("status")).to_have_text("Saved")
        assert students()["501"]["comment"] == "Untidy."


def test_only_the_page_may_write(port):
    def ask(method, path, body=None, **headers):
        with closing(http.client.HTTPConnection("127.0.0.1", port, timeout=60)) as connection:
            connection.request(method, path, body, {name.replace("_", "-"): text for name, text in headers.items()})
            answer = connection.getresponse()
            return answer.status, answer.read().decode(), answer.headers

    def save(body='{"changes": {"points:discussion": [null, 4]}}', **headers):
        return ask("POST", "/students/0", body, **headers)[0]

    token = re.search(r'data-token="(.*?)"', ask("GET", "/")[1])[1]
    own = {"Origin": f"http://127.0.0.1:{port}", "X_Reportgen_Token": token}
    assert ask("GET", "/students/0", Host="example.org")[0] == save(**own, Host="example.org") == 400
    assert save() == save(Origin=own["Origin"]) == save(**own | {"Origin": "http://example.org"}) == 403
    assert save("[", **own) == 400 and save('{"changes": {"points:discussion": [null, NaN]}}', **own) == 422
    assert not Path("marks/review.yaml").exists()
    assert [ask("GET", path)[0] for path in ("/students/2", "/students/0/files/1", "/review.yaml")] == [404] * 3
    assert ask("GET", "/students/0/files/0")[2]["Content-Disposition"].startswith("attachment")
    assert save(**own) == 200 and students()["501"]["points"] == {"discussion": 4}
