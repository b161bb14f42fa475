blueprint:
  name: Notify on a projector fault
  description: >-
    Shows a notification in Home Assistant for as long as a projector has a fault,
    and can send each new fault to phones or other recipients.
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
    recipients:
      name: Recipients
      default: []
      selector:
        entity:
          multiple: true
          filter:
            domain: notify
    more_actions:
      name: More actions
      description: Run for each new fault. They can use `{{ title }}` and `{{ message }}`.
      default: []
      selector:
        action:

mode: parallel
max: 1000

triggers:
  - trigger: projector_control.fault_raised
    id: raised
    target: !input projectors
  - trigger: projector_control.fault_cleared
    id: cleared
    target: !input projectors

actions:
  - variables:
      recipients: !input recipients
      notification: "projector_fault_{{ trigger.device_id }}"
      title: "Projector fault: {{ trigger.name }}"
      faults: "{{ trigger.active_faults | join(', ') | replace('_', ' ') }}"
      message: "{{ trigger.name }} reports: {{ faults }}."
  - if: "{{ trigger.active_faults | count > 0 }}"
    then:
      # The name stays in the title, since the message would be shown as Markdown.
      - action: persistent_notification.create
        data:
          notification_id: "{{ notification }}"
          title: "{{ title }}"
          message: "The projector reports: {{ faults }}."
    else:
      - action: persistent_notification.dismiss
        data:
          notification_id: "{{ notification }}"
  - condition: trigger
    id: raised
  - if: "{{ recipients | count > 0 }}"
    then:
      - action: notify.send_message
        continue_on_error: true
        target:
          entity_id: "{{ recipients }}"
        data:
          title: "{{ title }}"
          message: "{{ message }}"
  - sequence: !input more_actions
