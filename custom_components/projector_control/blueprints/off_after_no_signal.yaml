blueprint:
  name: Projector off after no signal
  description: >-
    Switches a projector off when it has been on without a picture signal for a time.
    It works with projectors that have a Signal sensor.
  domain: automation
  input:
    projectors:
      name: Projectors
      description: Leave this empty for all of them.
      default: {}
      selector:
        target:
          entity:
            integration: projector_control
            domain: media_player
    wait:
      name: Time without a signal
      description: A change of source starts it again.
      default:
        minutes: 15
      selector:
        duration:

mode: parallel
max: 1000

triggers:
  - trigger: projector_control.signal_lost
    target: !input projectors
    options:
      for: !input wait
      from_start: true

actions:
  - action: media_player.turn_off
    target:
      entity_id: "{{ trigger.entity_id }}"
