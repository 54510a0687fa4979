import jsonschema
from openapi_spec_validator import validate

from tests.web.desk import MAY, may, row


async def test_the_document_is_valid_and_describes_the_answers(desk):
    async def answer(path):
        async with desk.client.get(desk.url + path) as reply:
            assert reply.status == 200, path
            return reply.content_type, await reply.json() if reply.content_type == "application/json" else None

    await desk.put([row("A", to="2026-05-31")], may("A"))
    await desk.press(await desk.month_end(), "Close the whole month")
    await desk.press(await desk.month_end(), "Approve: A")
    await desk.press(
        await desk.open("/month-end/2026-05/A"), "Add the adjustment", amount="1", direction="charge", reason="x"
    )
    (_, document), (_, drafts) = await answer("/api/v1/openapi.json"), await answer("/api/v1/points/A/drafts")
    validate(document)
    ids = {True: drafts["drafts"][0]["document"]["id"], False: (await desk.documents())[0].id}
    read = {path: item["get"] for path, item in document["paths"].items() if "get" in item}
    assert len(read) == 10
    for path, operation in read.items():
        kind, body = await answer(path.format(point="A", id=ids["drafts" in path], format="json", month=MAY))
        described = operation["responses"]["200"]["content"][kind]
        if body is not None:
            jsonschema.validate(body, described["schema"] | {"components": document["components"]})
