# Wires agent.yaml to one drone of `bdinode sim patrol`. Run it once for each, with --set drone=bravo for the second.
version: 1

params:
  prefix: patrol   # as the simulator's --prefix
  drone: alpha

mqtt:
  status: ${params.prefix}/${params.drone}/agent

  # One message holds all that the drone is told in a cycle, with its latest results.
  percepts:
    - &state
      topic: ${params.prefix}/${params.drone}/state
      valid: has(msg, pose), has(msg, duty), has(msg, partners), has(msg, contacts)
      believe: pose(msg.pose.x, msg.pose.y, msg.pose.heading, msg.pose.speed)
    - <<: *state
      when: msg.duty > 0
      believe: duty(msg.duty)
      required: true
    - <<: *state
      when: P in msg.partners
      believe: partner(P.duty, P.x, P.y, P.heading, P.speed)
    - <<: *state
      when: C in msg.contacts
      believe: contact(C.id, C.x, C.y)

  actions:
    shoot: &action
      start:
        topic: &command ${params.prefix}/${params.drone}/command
        payload: &start {id: "${call.id}", traceparent: "${call.traceparent}", op: start, action: shoot}
      cancel:
        topic: *command
        payload: {id: "${call.id}", op: cancel}
      result:
        topic: ${params.prefix}/${params.drone}/state
        when: R in msg.results, R.id == call.id
        succeeded: R.status == succeeded
        failed: R.status == failed
        stopped: R.status == stopped
        reason: R.reason
    stow:
      <<: *action
      start: {topic: *command, payload: {<<: *start, action: stow}}
    aim(Contact, Lens):
      <<: *action
      start: {topic: *command, payload: {<<: *start, action: aim, toward: "${Contact}", lens: "${Lens}"}}
    steer(Toward, Heading, Speed):
      <<: *action
      start:
        topic: *command
        payload: {<<: *start, action: steer, toward: "${Toward}", heading: "${Heading}", speed: "${Speed}"}
