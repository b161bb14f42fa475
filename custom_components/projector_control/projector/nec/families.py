"""The codes and commands of each family, under the name of its first model.

The facts are from NEC's appendix BDT140014, revision 20.0. `model_list` says who uses which row.
"""

# The code that selects an input, the pairs by which the projector reports it, and its name.
INPUTS = {
    "M230X": (
        "01 01/01 Computer 1, 02 02/01 Computer 2, 06 01/02 Video, 0B 01/03 S-Video, "
        "1A 01/06 HDMI, 1F 01/07 Viewer, 20 02/07 Network, 22 04/07 USB Display"
    ),
    "M282X": (
        "01 01/01 Computer, 06 01/02 Video, A1 01/21 HDMI 1, A2 02/21 HDMI 2, 1F 01/07 USB-A, "
        "20 02/07 LAN, 22 04/07 USB-B"
    ),
    "ME270X": "01 01/01 Computer 1, 02 02/01 Computer 2, 06 01/02 Video",
    "NP4100": (
        "01 01/01 Computer 1, 02 02/01 Computer 2, 1A 01/06 Computer 3, 06 01/02 Video, "
        "0B 01/03 S-Video, 10 03/04 Component"
    ),
    "P401W": (
        "01 01/01 Computer, 06 01/02 Video, 0B 01/03 S-Video, 1A 01/06 HDMI 1, 1B 02/06 HDMI 2, "
        "1F 01/07 Viewer, 20 02/07 Network, 22 04/07 USB Display"
    ),
    "P452H": (
        "01 01/01 Computer, 06 01/02 Video, A1 01/21 HDMI 1, A2 02/21 HDMI 2, BF 01/27 HDBaseT, "
        "23 05/07 Apps"
    ),
    "P474U": (
        "01 01/01 Computer, 06 01/02 Video, A1 01/21 HDMI 1, A2 02/21 HDMI 2, 1F 01/07 USB-A, "
        "BF 01/27 HDBaseT"
    ),
    "P523X": "01 01/01 Computer, 06 01/02 Video, A1 01/21 HDMI 1, A2 02/21 HDMI 2, 1F 01/07 USB-A",
    "P525UL": (
        "01 01/01 Computer, A1 01/21 HDMI 1, A2 02/21 HDMI 2, 1F 01/07 USB-A, 20 02/07 LAN, "
        "BF 01/27 HDBaseT"
    ),
    "PA1004UL": (
        "01 01/01 Computer, A1 01/21 HDMI 1, A2 02/21 HDMI 2, A6 01/22 DisplayPort, "
        "BF 01/27 HDBaseT"
    ),
    "PA500U": (
        "01 01/01 Computer 1, 02 02/01 Computer 2, 03 03/01 Computer 3, 06 01/02 Video, "
        "0B 01/03 S-Video, 1A 01/06 HDMI, 1B 02/06 DisplayPort, 1F 01/07 Viewer, 20 02/07 Network"
    ),
    "PA521U": (
        "01 01/01 Computer, 02 02/01 BNC, 06 01/02 BNC (CV), 0B 01/03 BNC (Y/C), A1 01/21 HDMI 1, "
        "A2 02/21 HDMI 2, A6 01/22 DisplayPort, 1F 01/07 USB-A, 20 02/07 Ethernet"
    ),
    "PA522U": (
        "01 01/01 Computer, 02 02/01 BNC, 06 01/02 BNC (CV), 0B 01/03 BNC (Y/C), A1 01/21 HDMI 1, "
        "A2 02/21 HDMI 2, A6 01/22 DisplayPort, 20 02/07 HDBaseT"
    ),
    "PE401H": (
        "01 01/01 Computer, 06 01/02 Video, 0B 01/03 S-Video, 1A 01/06 HDMI 1, 1B 02/06 HDMI 2"
    ),
    "PE501X": (
        "01 01/01 Computer, 06 01/02 Video, 0B 01/03 S-Video, 1A 01/06 HDMI 1, 1B 02/06 HDMI 2, "
        "22 04/07 USB Display"
    ),
    "PH1000U": (
        "01 01/01 Computer 1, 02 02/01 Computer 2, 03 03/01 Computer 3, 06 01/02 Video, "
        "0B 01/03 S-Video, 1A 01/06 HDMI, 1B 02/06 DisplayPort, 1C 03/06 Slot, 1F 01/07 Viewer, "
        "20 02/07 Network"
    ),
    "PH1002HL": (
        "01 01/01 Computer, 02 02/01 BNC, 06 01/02 BNC (CV), 0B 01/03 BNC (Y/C), A1 01/21 HDMI, "
        "A6 01/22 DisplayPort, AB 01/23 Slot, 20 02/07 HDBaseT"
    ),
    "PH1400U": (
        "01 01/01 Computer 1, 02 02/01 Computer 2, 03 03/01 Computer 3, 06 01/02 Video, "
        "0B 01/03 S-Video, 1A 01/06 HDMI, 1B 02/06 DisplayPort, 1C 03/06 Slot, "
        "2E 01/0A Stereo DVI, 1F 01/07 Viewer, 20 02/07 Network"
    ),
    "PH2601QL": (
        "A1 01/21 HDMI 1, A2 02/21 HDMI 2, A6 01/22 DisplayPort 1, A7 02/22 DisplayPort 2, "
        "AB 01/23 Slot, BF 01/27 HDBaseT, C4 01/28 SDI 1, C5 02/28 SDI 2, C6 03/28 SDI 3, "
        "C7 04/28 SDI 4"
    ),
    "PX1004UL": (
        "01 01/01 Computer, 02 02/01 BNC, 06 01/02 BNC (CV), 0B 01/03 BNC (Y/C), A1 01/21 HDMI, "
        "A6 01/22 DisplayPort, AB 01/23 Slot, 20 01/27 HDBaseT"
    ),
    "PX2000UL": (
        "01 01/01 Computer, 02 02/01 BNC, A1 01/21 HDMI 1, A2 02/21 HDMI 2, A6 01/22 DisplayPort, "
        "9C 01/20 DVI-D, C4 01/28 SDI"
    ),
    "PX581W": (
        "01 01/01 Computer 1, 02 02/06 Computer 2, 9C 01/22 Computer 3, 06 01/02 Video, "
        "0B 01/03 S-Video, 10 01/06 Component, A1 01/23 HDMI, 20 02/21 HDBaseT"
    ),
    "U250X": (
        "01 01/01 Computer 1, 02 02/01 Computer 2, 06 01/02 Video, 0B 01/03 S-Video, 1A 01/06 HDMI"
    ),
    "U321H": "01 01/01 Computer, 06 01/02 Video, A1 01/06|01/21 HDMI 1, A2 02/06|02/21 HDMI 2",
    "UM352W": (
        "01 01/01 Computer, 06 01/02 Video, A1 01/21 HDMI 1, A2 02/21 HDMI 2, 22 04/07 USB-B, "
        "23 05/07 Apps"
    ),
    "V230": "01 01/01 Computer, 06 01/02 Video, 0B 01/03 S-Video",
    "V260R": "01 01/01 Computer, 06 01/02 Video, 0B 01/03 S-Video, 1A 01/06 HDMI",
    "VE280": "01 01/01 Computer, 06 01/02 Video",
    "VE281": "01 01/01 Computer, 06 01/02 Video, 1A 01/06 HDMI",
    "VE303": "01 01/01 Computer, 06 01/02 Video, A1 01/21 HDMI",
}

# One code means different things in different families, so there is no general table.
ASPECTS = {
    "M282X": "00 auto, 01 wide_zoom, 02 16_9, 03 native, 04 4_3, 05 15_9, 06 16_10, 07 letterbox",
    "P452H": "00 auto, 02 16_9, 03 native, 04 4_3, 05 15_9, 06 16_10, 07 letterbox",
    "PA1004UL": (
        "00 4_3, 01 letterbox, 02 16_9, 06 full, 07 zoom, 0B 5_4, 0C 16_10, 0D 15_9, 0E native, "
        "0F auto, 10 normal"
    ),
    "PA521U": (
        "00 4_3, 01 letterbox, 02 16_9, 06 zoom_or_full, 0B 5_4, 0C 16_10, 0D 15_9, 0E native, "
        "0F auto"
    ),
    "PX1005QL": (
        "00 4_3, 02 16_9, 06 full, 07 zoom, 0B 5_4, 0C 16_10, 0D 15_9, 0E native, 0F auto, "
        "10 normal"
    ),
    "PX2000UL": (
        "02 16_9, 04 4_3, 06 16_10, 07 letterbox, 0B 5_4, 0E native, 0F auto, 11 1_88, 12 2_35"
    ),
    "PX581W": (
        "00 4_3, 02 16_9, 03 1_85, 04 2_35, 05 auto, 06 16_10, 0B 5_4, 0C 16_10, 0E native, 0F auto"
    ),
    "U321H": "00 auto, 02 16_9, 03 native, 04 4_3, 05 15_9, 06 16_10, 08 5_4",
}
# In that first row, 01 is for XGA panels and 07 for WXGA. This is the code that a model lacks, by
# the letter after its number. The appendix does not say which the other panels have.
ASPECTS_LACKED = {("M282X", "X"): 0x07, ("M282X", "W"): 0x01}

ECO_MODES = {
    "M230X": "00 off, 01 auto_eco, 02 eco_1",
    "M260X": "00 off, 01 auto_eco, 02 eco_1, 03 eco_2",
    "M271W": "00 off, 01 auto_eco, 02 normal, 03 eco",
    "ME270X": "00 off, 01 on",
    "NP4100": "00 normal, 01 eco",
    "P502HL": "00 off, 01 eco_1, 02 eco_2",
    "P525UL": "00 off, 03 eco, 04 long_life",
    "PA1004UL": "00 normal, 02 eco_1, 03 eco_2, 05 boost",
    "PA653UL": "00 normal, 02 eco_1, 03 eco_2, 04 long_life",
    "PE401H": "00 off, 01 eco",
    "PX1004UL": "00 normal, 02 eco_1, 03 eco_2",
    "PX2000UL": "00 normal, 02 eco, 05 boost",
}

PIP_INPUTS = {
    "P525UL": "00 off, 03 hdmi_1, 04 hdmi_2, 06 computer, 08 hdbaset",
    "PA1004UL": "00 off, 03 hdmi_1, 04 hdmi_2, 05 displayport, 06 computer, 08 hdbaset",
    "PA521U": (
        "00 off, 01 bnc_cv, 02 bnc_yc, 03 hdmi_1, 04 hdmi_2, 05 displayport, 06 computer, 07 bnc, "
        "08 ethernet, 09 usb_a"
    ),
    "PA522U": (
        "00 off, 01 bnc_cv, 02 bnc_yc, 03 hdmi_1, 04 hdmi_2, 05 displayport, 06 computer, 07 bnc, "
        "08 hdbaset"
    ),
    "PH1002HL": (
        "00 off, 01 bnc_cv, 02 bnc_yc, 03 hdmi, 04 slot, 05 displayport, 06 computer, 07 bnc, "
        "08 hdbaset"
    ),
    "PH2601QL": (
        "03 hdmi_1, 04 hdmi_2, 05 displayport_1, 08 hdbaset, 0A displayport_2, 0B sdi_1, 0C sdi_2, "
        "0D sdi_3, 0E sdi_4, 0F slot"
    ),
}

# What is listed beyond the commands that every model has. Real projectors answer more than this.
COMMANDS = {
    "M230X": "022 023 024 030-2 037-3 050 078-6 084 097-8 097-45 097-155 098-45 305-2",
    "M260WS": "022 023 024 030-2 037-3 050 084 097-8 097-45 097-155 098-45 305-2",
    "M282X": (
        "022 023 024 025 030-2 030-12 037 037-6 050 078-1 078-2 078-3 078-4 078-5 078-6 084 097-8 "
        "097-45 097-155 098-8 098-45 305-2"
    ),
    "M420XV": "024 037-3 050 078-6 084 097-8 097-45 097-155 098-45 305-2",
    "ME270X": "022 023 024 030-2 037-3 050 084 097-8 305-2",
    "ME301W": (
        "022 023 024 030-2 030-12 037 037-3 037-6 050 060-1 078-1 078-2 078-3 078-4 078-5 084 "
        "097-8 097-45 097-155 098-8 098-45 305-2 319-10"
    ),
    "NP4100": "022 023 024 025 030-2 060-1 097-8 305-2",
    "P452H": (
        "022 023 024 025 030-2 030-12 037 037-6 050 078-1 078-2 078-3 078-4 078-5 084 097-8 097-45 "
        "097-155 098-8 098-45 305-2 319-10"
    ),
    "P525UL": (
        "022 023 024 030-2 030-12 030-15 037 037-6 050 060-1 078-1 078-2 078-3 078-4 078-5 078-6 "
        "084 097-8 097-45 097-155 097-198 098-8 098-45 098-198 305-2 319-10"
    ),
    "PA1004UL": (
        "022 023 024 025 030-2 030-12 030-15 037 037-6 050 051 052 053 053-1 053-2 053-3 053-4 "
        "053-5 053-6 053-7 053-10 053-11 060-1 078-1 078-2 078-3 078-4 078-5 084 097-8 097-45 "
        "097-155 097-198 097-243-1 098-8 098-45 098-198 098-243-1 305-2 319-10"
    ),
    "PA500U": "022 023 024 025 030-2 037-3 050 060-1 084 097-8 097-45 097-155 098-45 305-2",
    "PA521U": (
        "022 023 024 025 030-2 030-12 030-15 037 037-3 037-6 050 060-1 078-1 078-2 078-3 078-4 "
        "078-5 084 097-8 097-45 097-155 097-198 097-243-1 098-8 098-45 098-198 098-243-1 305-2 "
        "319-10"
    ),
    "PA653U": (
        "022 023 024 025 030-2 030-12 030-15 037 037-3 037-6 050 053 053-1 053-2 053-3 053-4 053-5 "
        "053-6 053-7 053-10 053-11 060-1 078-1 078-2 078-3 078-4 078-5 084 097-8 097-45 097-155 "
        "097-198 097-243-1 098-8 098-45 098-198 098-243-1 305-2 319-10"
    ),
    "PA653UL": (
        "022 023 024 025 030-2 030-12 030-15 037 037-6 050 053 053-1 053-2 053-3 053-4 053-5 053-6 "
        "053-7 053-10 053-11 060-1 078-1 078-2 078-3 078-4 078-5 084 097-8 097-45 097-155 097-198 "
        "097-243-1 098-8 098-45 098-198 098-243-1 305-2 319-10"
    ),
    "PE401H": "022 023 024 030-2 037-3 050 097-8 097-45 097-155 098-45",
    "PH1000U": "024 025 037-3 050 051 052 060-1 078-6 084 097-8 097-45 097-155 098-45 305-2",
    "PH1002HL": (
        "024 025 030-12 030-15 037 037-3 037-6 050 051 052 053 053-1 053-2 053-3 053-4 053-5 053-6 "
        "053-7 053-10 053-11 060-1 078-1 078-2 078-3 078-4 078-5 078-6 084 097-8 097-45 097-155 "
        "097-198 097-243-1 098-8 098-45 098-198 098-243-1 305-2"
    ),
    "PH2601QL": (
        "024 025 030-12 030-15 037 037-3 050 051 052 053 053-1 053-2 053-3 053-4 053-5 053-6 053-7 "
        "053-10 053-11 060-1 078-1 078-2 078-3 078-4 078-5 084 097-45 097-155 097-198 097-243-1 "
        "098-45 098-198 098-243-1 305-2"
    ),
    "PX1004UL": (
        "024 025 030-12 030-15 037 037-6 050 051 052 053 053-1 053-2 053-3 053-4 053-5 053-6 053-7 "
        "053-10 053-11 060-1 078-1 078-2 078-3 078-4 078-5 078-6 084 097-8 097-45 097-155 097-198 "
        "097-243-1 098-8 098-45 098-198 098-243-1 305-2"
    ),
    "PX1005QL": (
        "024 025 030-12 030-15 037 037-6 050 051 052 053 053-1 053-2 053-3 053-4 053-5 053-6 053-7 "
        "053-10 053-11 060-1 078-1 078-2 078-3 078-4 078-5 084 097-8 097-45 097-155 097-198 "
        "097-243-1 098-8 098-45 098-198 098-243-1 305-2"
    ),
    "PX2000UL": (
        "024 025 030-12 030-15 037 050 051 052 053 053-3 053-4 053-10 053-11 060-1 078-1 078-2 "
        "078-3 078-4 078-5 097-8 097-45 097-155 097-243-1 098-8 098-45 098-243-1 305-2"
    ),
    "PX581W": "030-12 037 037-3 050 053 078-1 078-2 078-3 078-4 078-5 097-8 097-155 098-8 305-2",
    "PX602UL": (
        "024 025 030-12 030-15 037 037-6 050 051 052 053 060-1 078-1 078-2 078-3 078-4 078-5 078-6 "
        "084 097-8 097-45 097-155 097-198 097-243-1 098-8 098-45 098-198 098-243-1 305-2"
    ),
    "U321H": (
        "022 023 030-2 030-12 037 037-3 050 078-1 078-2 078-3 078-4 078-5 097-8 097-45 097-155 "
        "098-8 098-45 305-2"
    ),
    "UM301W": (
        "022 023 024 030-2 030-12 037 037-3 037-6 050 078-1 078-2 078-3 078-4 078-5 078-6 084 "
        "097-8 097-45 097-155 098-8 098-45 305-2 319-10"
    ),
    "V230": "022 023 024 025 030-2 050 097-8 305-2",
    "V260W": "022 023 024 025 030-2 050 097-8 097-45 097-155 098-45 305-2",
    "V302H": (
        "022 023 030-2 030-12 037 050 078-1 078-2 078-3 078-4 078-5 097-8 097-45 097-155 098-8 "
        "098-45 305-2"
    ),
    "VE280": "022 023 024 025 030-2 050 084 097-8 305-2",
    "VE303": (
        "022 023 030-2 030-12 037 050 078-1 078-2 078-3 078-4 078-5 097-8 097-45 098-8 098-45 "
        "305-2 319-10"
    ),
}

# The standby modes in which "on" is heard: by serial line, and by wired network.
STANDBY_MODES = {
    "M230X": ("NORMAL or POWER-SAVING", "NORMAL"),
    "M282X": ("NORMAL or NETWORK STANDBY", "NETWORK STANDBY"),
    "ME270X": ("NORMAL or POWER-SAVING", ""),
    "NP4100": ("NORMAL", "NORMAL"),
    "P401W": ("NORMAL or POWER-SAVING or NETWORK STANDBY", "NORMAL or NETWORK STANDBY"),
    "P525UL": ("NORMAL or NETWORK STANDBY or SLEEP", "NETWORK STANDBY or SLEEP"),
    "PA1004UL": ("OFF or ON", "OFF or ON"),
    "PA522U": ("NORMAL or HDBASET STANDBY", "HDBASET STANDBY"),
    "PA653U": ("NORMAL or SLEEP", "NORMAL or SLEEP"),
    "PX2000UL": ("STANDBY POWER ON", "STANDBY POWER ON"),
}
