# VDA 5050 2.0: each call is an order whose orderId is call.id.
params:
  manufacturer: acme
  robot: agv1          # the vehicle's serial number
  interface: uagv/v2
  version: 2.0.0

mqtt:
  status: warehouse/${params.robot}/node

  percepts:
    - topic: ${params.interface}/${params.manufacturer}/${params.robot}/connection
      when: msg.connectionState == "ONLINE"
      believe: online
    - topic: &state ${params.interface}/${params.manufacturer}/${params.robot}/state
      when: msg.operatingMode == "AUTOMATIC", msg.safetyState.eStop == "NONE"
      believe: operable
      required: true
    - topic: *state
      when: has(msg, agvPosition), P = msg.agvPosition, P.positionInitialized
      believe: position(P.x, P.y, P.mapId)
    - topic: *state
      when: has(msg, loads), len(msg.loads) > 0
      believe: loaded

    - topic: warehouse/bays/${Bay}              # FREE or FULL
      valid: msg in ["FREE", "FULL"]
      when: msg == "FREE"
      believe: free(Bay)
    - topic: warehouse/${params.robot}/job      # {"id": "j1", "from": "inbound"}
      believe: job(msg.id, msg.from)

  publish:
    - when: delivered(Job, Bay)
      topic: warehouse/${params.robot}/delivered
      payload: {id: "${Job}", bay: "${Bay}"}
      retain: true

  # A state is not retained, and an idle vehicle sends few.
  on_connect:
    topic: &instant ${params.interface}/${params.manufacturer}/${params.robot}/instantActions
    payload:
      <<: &header
        headerId: ${call.seq}
        timestamp: ${call.time}
        version: ${params.version}
        manufacturer: ${params.manufacturer}
        serialNumber: ${text(params.robot)}
      # Vehicles differ in what they call this list, so it goes out under both names.
      actions: &request [{actionType: stateRequest, actionId: "${call.id}", blockingType: NONE}]
      instantActions: *request

  actions:
    drive(Station):
      # An order must begin where the vehicle stands, which after a cancel is between stations.
      given: position(X, Y, Map), station(Station, Tx, Ty)
      # A vehicle may miss a message, and ignores an order that it has already.
      every: 2s
      start:
        topic: &order ${params.interface}/${params.manufacturer}/${params.robot}/order
        payload:
          <<: *header
          orderId: ${call.id}
          orderUpdateId: 0
          nodes:
            - nodeId: start
              sequenceId: 0
              released: true
              nodePosition: {x: "${X}", y: "${Y}", mapId: "${Map}"}
              actions: []
            - nodeId: ${Station}
              sequenceId: 2
              released: true
              nodePosition: {x: "${Tx}", y: "${Ty}", mapId: "${Map}"}
              actions: []
          edges:
            - {edgeId: "to-${Station}", sequenceId: 1, released: true, startNodeId: start, endNodeId: "${Station}", actions: []}
      cancel: &cancel
        topic: *instant
        payload:
          <<: *header
          actions: &cancelOrder [{actionType: cancelOrder, actionId: "${call.id}-cancel", blockingType: HARD}]
          instantActions: *cancelOrder
      result:
        topic: *state
        accepted: &ours msg.orderId == call.id
        succeeded:
          - *ours
          - &idle >-
            not msg.driving, msg.nodeStates == [],
            not (Busy in msg.actionStates, not Busy.actionStatus in ["FINISHED", "FAILED"])
          - msg.lastNodeSequenceId == 2
        # Either the order ended short of its station, or it never arrived and there was none to cancel.
        stopped:
          - *idle
          - >-
            (msg.orderId == call.id, msg.lastNodeSequenceId != 2) or
            (msg.orderId != call.id, E in msg.errors, R in E.errorReferences, R.referenceValue == call.id + "-cancel")
        failed: msg.orderId != call.id, E in msg.errors, R in E.errorReferences, R.referenceValue == call.id
        reason: E.errorType

    handle(Operation, Station):
      given: position(X, Y, Map)
      every: 2s
      start:
        topic: *order
        payload:
          <<: *header
          orderId: ${call.id}
          orderUpdateId: 0
          nodes:
            - nodeId: ${Station}
              sequenceId: 0
              released: true
              nodePosition: {x: "${X}", y: "${Y}", mapId: "${Map}"}
              actions:
                - actionType: ${Operation}
                  actionId: ${call.id}
                  blockingType: HARD
                  actionParameters: [{key: stationType, value: floor}, {key: loadType, value: EPAL}]
          edges: []
      cancel: *cancel
      result:
        topic: *state
        accepted: *ours
        succeeded: A in msg.actionStates, A.actionId == call.id, A.actionStatus == "FINISHED"
        # A cancel makes the vehicle's action fail.
        stopped:
          - *idle
          - >-
            (A in msg.actionStates, A.actionId == call.id, A.actionStatus == "FAILED") or
            (msg.orderId != call.id, E in msg.errors, R in E.errorReferences, R.referenceValue == call.id + "-cancel")
        failed: E in msg.errors, R in E.errorReferences, R.referenceValue == call.id
        reason: E.errorType
