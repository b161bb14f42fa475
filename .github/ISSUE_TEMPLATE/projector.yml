name: My projector
description: It cannot be added, shows something wrong, or works and you want to say so.
body:
  - type: input
    id: model
    attributes:
      label: Make and model
      description: As on the projector's label. Leave out the serial number.
    validations:
      required: true
  - type: dropdown
    id: link
    attributes:
      label: How it is connected
      options:
        - Wired network
        - Wi-Fi
        - Serial port or USB adapter
        - Serial bridge or ESPHome proxy
    validations:
      required: true
  - type: textarea
    id: what
    attributes:
      label: What happened
      description: What you did, what Home Assistant showed, and what the projector itself did.
    validations:
      required: true
  - type: textarea
    id: report
    attributes:
      label: The report
      description: |
        Drag the file into this box. It lets us replay your projector without having one.

        - If the projector is added: repeat the problem, and then choose **Download diagnostics** on its device page.
        - If set-up fails: download the report that the dialog offers.
        - Without Home Assistant: `projector-control report HOST > report.json`

        Passwords, addresses, names and serial numbers are replaced in it. Look through it all the same, since this page is public.
        Do not attach a debug log: nothing is replaced in that.
    validations:
      required: true
  - type: input
    id: versions
    attributes:
      label: Versions of Projector Control and Home Assistant
      description: Not needed with diagnostics, which hold both.
