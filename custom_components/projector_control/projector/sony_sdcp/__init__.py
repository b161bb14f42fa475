"""Sony's SDCP (PJ Talk) on TCP port 53484, and the 8-byte serial protocol with the same items.

`codec` has both kinds of frame and their refusals, and `session` gets one request answered.
`families` says which numbers each model uses, `items` what is asked and set, and `values` what
the status items mean. `driver` joins them.
"""
