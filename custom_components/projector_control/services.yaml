send_command:
  target: &projector
    entity:
      integration: projector_control
      domain: media_player
  fields:
    command:
      required: true
      example: "%1POWR ?"
      selector:
        text:

move_lens:
  target: *projector
  fields:
    axis:
      required: true
      selector:
        select:
          translation_key: lens_axis
          options: [zoom, focus, shift_horizontal, shift_vertical, periphery_focus]
    direction:
      required: true
      selector:
        select:
          translation_key: lens_direction
          options: [plus, minus]
    seconds:
      default: 0.25
      selector:
        number:
          min: 0.05
          max: 30
          step: 0.05
          unit_of_measurement: s

wait_until:
  target: *projector
  fields:
    state:
      required: true
      selector:
        select:
          translation_key: wait_state
          options: [ready, standby]
    timeout:
      default:
        minutes: 5
      selector:
        duration:

blank:
  target: *projector
  fields:
    blanked:
      required: true
      default: true
      selector:
        boolean:

inventory:
  target: *projector
