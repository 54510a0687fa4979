from tests.deploy.settings_table import PAGE, fields, page_with_table


def test_the_page_lists_every_setting_as_it_is_now():
    page, names = PAGE.read_text(), [name for name, *_ in fields()]
    assert {"kafka", "grace_days", "kafka_security.password_file", "web.token"} <= set(names)
    assert [name for name in names if f"`{name}`" not in page] == []
    assert page == page_with_table(), "run: python -m tests.deploy.settings_table"
