"""Optoma's ASCII protocol, on a serial line or TCP port 23.

| File | Job |
|---|---|
| `codec.py` | A request into bytes; bytes into replies and events; what a user may type |
| `commands.py` | Every read that may be sent, the sets, and the features that follow |
| `choices.py` | The numbers of inputs and modes, which differ by direction and by generation |
| `events.py` | Power and faults, from `INFO` lines |
| `session.py` | The connection, which stays open and is always listened to |
| `probe.py` | Proving that it is an Optoma, and finding the ID that it answers to |
| `driver.py` | The `Driver` |
| `privacy.py` | What a report must not show |
"""
