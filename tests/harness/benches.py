"""Add the projector of any row of `tests.faults.links` to Home Assistant."""

from contextlib import AsyncExitStack

from tests.faults.links import LINKS


async def start_bench(run, link, *, wired=True, port=None, **power):
    """Return a running bench, and the step and answers that add its projector."""
    kind, serial = LINKS[link]
    bench = kind(serial, lambda _objection: None)
    if not wired:
        bench.wire.before_stream = lambda serve, **_: serve
    if port is not None:
        attach = bench.attach
        bench.attach = lambda: (attach(), setattr(bench.simulator, "port", port))
    await bench.start(await run(AsyncExitStack()), bench.profiles[0], **power)
    target = bench.target
    if serial:
        return bench, "serial", {"device": target.device, "baud_rate": str(target.baud_rate)}
    names = ("host", "port", "password", "username")
    return (
        bench,
        "network",
        {name: getattr(target, name) for name in names if getattr(target, name)},
    )


async def install_bench(run, add, link, **power):
    bench, step, answers = await start_bench(run, link, **power)
    return bench, await add(step, protocol=bench.protocol, **answers)
