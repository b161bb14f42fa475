"""JVC D-ILA projectors, on TCP port 20554 or a serial line.

`codec` has the login and the frames, and `session` gets one request answered. `models` says what
each family has, `commands` what is asked and set, and `values` what the answers mean.
`inventory` keeps track of what one projector turns out to have, and `driver` joins them.
"""
