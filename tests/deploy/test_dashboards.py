from tests.deploy.tools import panels


def test_money_is_shown_to_the_cent():
    """Grafana's `currencyEUR` would show 13,692.60 as €13.69K."""
    money = [panel for panel in panels() if any("_euros" in target["expr"] for target in panel.get("targets", ()))]
    shown = {(each["unit"], each["decimals"]) for each in (panel["fieldConfig"]["defaults"] for panel in money)}
    assert shown == {("currency:financial:€:suffix", 2)}
