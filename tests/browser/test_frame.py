"""Signing in, the connection, the layout, and how the files are served."""

from selenium.webdriver.common.keys import Keys

from samples import MARKUP, cavity, write_windows


def sign_in(page, token):
    page.paste(("token", token))
    page.click("Sign in")


def test_live_updates_keep_the_keyboard_focus(page, launch):
    daemon = launch(workers=0)
    daemon.submit(cavity(name="first"))
    page.open(daemon)
    page.find("[aria-label='Select job 1']").send_keys(Keys.TAB)
    daemon.submit(cavity(name="second"))
    daemon.post("/v1/jobs/1/cancel")
    page.read("tbody", "cancelled")
    page.driver.switch_to.active_element.send_keys(Keys.ENTER)
    page.read("h1", "first")


def test_markup_stays_text(page, launch):
    admin = launch("--auth")
    user = admin.add_user(MARKUP)
    user.post("/v1/scans", {"job": cavity(name=MARKUP, tags=[MARKUP]),
                            "vary": {"name": [MARKUP]}}).expect(201)
    user.wait("1")
    page.open(admin)
    sign_in(page, user.token)
    for view, title in (("/?unfold=yes", "Jobs"), ("/jobs/1", MARKUP), ("/scans", "Scans"),
                        ("/scans/1", MARKUP), ("/compare?jobs=1", "Comparison"),
                        ("/new?from=1", "New job")):
        page.open(admin, view)
        page.read("h1", title)
        page.read("main", MARKUP)
        assert page.script("return document.querySelectorAll('[src=x], [onerror]').length") == 0


def test_signing_in_and_being_revoked(page, launch):
    page.refusals = ["401", "ERR_INCOMPLETE"]
    admin = launch("--auth", workers=0)
    admin.submit(cavity(name="private"))
    made = admin.post("/v1/tokens", {"user": "vic", "role": "viewer"}).json
    page.open(admin, "/jobs/1")
    page.type("token", "wrong\n")
    page.read(".problem", "unknown")
    sign_in(page, made["token"])
    page.read("h1", "private")
    page.read("#account", "vic (viewer)")
    assert not {"Cancel", "Delete"} & set(page.texts("button"))
    admin.delete(f"/v1/tokens/{made['id']}").expect(204)
    page.read("h1", "Sign in")

    sign_in(page, admin.token)
    page.click("Cancel")
    page.read(".state", "cancelled")
    page.click("Sign out")
    page.read("h1", "Sign in")
    page.driver.refresh()
    page.read("h1", "Sign in")


def test_signing_out_leaves_nothing_of_the_last_user(page, launch, tmp_path):
    admin = launch("--auth")
    page.open(admin, "/new?files")
    sign_in(page, admin.add_user("ann").token)
    page.find("[name=json]")
    page.drop(write_windows(tmp_path, [0, 1]))
    page.read("#outcome", "Ready")
    page.click("Run the job")
    page.read(".state", "succeeded")
    page.open(admin)
    page.find("[aria-label='Select job 1']").click()
    page.open(admin, "/new?from=1")
    page.read(".dropzone", "dhdl.0.xvg")
    page.type("name", "Ann's draft")

    page.click("Sign out")
    page.read("h1", "Sign in")
    sign_in(page, admin.add_user("bob").token)
    page.read("#outcome", "Choose files")
    assert page.texts(".dropzone li") == [] and page.value("name") == ""
    page.open(admin)
    page.read(".selection", "Tick jobs")


def test_a_lost_connection_is_shown_and_recovers(page, launch):
    page.refusals = ["net::ERR_"]
    daemon = launch(workers=0)
    daemon.submit(cavity(name="before"))
    page.open(daemon)
    page.read("tbody", "before")
    daemon.options += ["--listen", f"127.0.0.1:{daemon.port}"]
    daemon.kill()
    page.read("#offline")
    daemon.start().submit(cavity(name="after"))
    page.read("tbody", "after")
    page.until(lambda: not page.texts("#offline"))


def test_a_phone_needs_no_sideways_scrolling_and_the_theme_lasts(page, daemon):
    daemon.post("/v1/scans", {"job": cavity(name="x" * 200), "vary": {"seed": [1, 2]}})
    daemon.wait("1")
    page.resize(360, 740)
    for view, last in (("/", "tbody"), ("/jobs/1", "[data-figure=radial]"), ("/new", "pre"),
                       ("/scans/1", "[aria-label=Repeats]"), ("/compare?jobs=1,2", "canvas")):
        page.open(daemon, view)
        page.find(last)
        assert page.script("return document.documentElement.scrollWidth") <= 360, view

    def corner():
        return page.script("return arguments[0].getContext('2d').getImageData(1, 1, 1, 1).data[0]",
                           page.find("canvas"))

    assert corner() > 200
    page.click("Dark theme")
    assert corner() < 50
    page.driver.refresh()
    assert corner() < 50


def test_files_come_from_a_fixed_table_under_a_strict_policy(launch):
    stranger = launch("--auth", workers=0).with_token(None)
    policy = stranger.get("/").expect(200).headers["Content-Security-Policy"]
    assert "default-src 'none'" in policy and "script-src 'self';" in policy
    assert "unsafe" not in policy
    assert stranger.get("/web/chart.min.js").headers.get_content_type() == "text/javascript"
    for path in ("/web/../Makefile", "/web/%2e%2e/schema", "/web/tsconfig.json", "/web/lib/",
                 "/web", "/schema/openapi.json"):
        assert stranger.get(path).status == 404, path
