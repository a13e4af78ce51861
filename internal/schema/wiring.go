package schema

// dialect holds the keys that a transport adds to the entries of its section.
type dialect struct {
	section, action keys
	named           keys // beside each topic or name
	heard, sent     keys
}

func mqtt() shape {
	return dialect{
		section: keys{"status": scalar.is("A retained topic that reads online or offline. It is the connection's will.")},
		sent: keys{
			"qos":    quantity.is("0, 1 or 2. The default is 1."),
			"retain": flag.is("With true, the broker keeps the message for later subscribers."),
		},
	}.wiring()
}

func ros() shape {
	d := rosDialect(nil)
	d.section["serve"] = list(record(d.named, keys{
		"name":     scalar.is("The name of the action server."),
		"goal":     phrase.is("The goal that a client's message asks for, such as deliver(msg.id)."),
		"priority": phrase.is("The priority of that desire. The default is 0."),
		"values":   anything.is("A template for the result, which sees the variables that the goal returns."),
		"feedback": oneOf(record(keys{
			"when":    phrase.is("A condition on root beliefs, whose answers give the feedback."),
			"payload": anything.is("A template for the feedback."),
		}), anything).is("What the client is told meanwhile: {when, payload}, or a payload alone."),
	})).is("Goals that other nodes can hand to this one, each as an actionlib server.")
	return d.wiring()
}

func ros2() shape {
	return rosDialect(keys{"qos": oneOf(record(keys{
		"reliability": scalar.is("reliable or best_effort."),
		"durability":  scalar.is("volatile or transient_local. A message that is sent is transient_local with `latch: true`, and only then."),
		"depth":       quantity.is("How many messages are queued. The default is 10."),
	}), shape{Types: []string{"string"}}).is("The topic's quality of service.")}).wiring()
}

// rosDialect is what both versions of ROS have, with more keys for all that is heard or sent.
func rosDialect(more keys) dialect {
	d := dialect{
		section: keys{"messages": list(scalar).is("Folders with your own .msg, .srv and .action files, relative to this file.")},
		named:   keys{"type": scalar.is("The ROS type, such as std_msgs/String.")},
		heard:   more,
		sent:    record(more, keys{"latch": flag.is("With true, the topic keeps its last message for later subscribers.")}).Keys,
	}
	call := d.sending(keys{"name": scalar.is("The name of the service or the action server.")})
	d.action = keys{
		"service": call.is("Calls a service, once. The action succeeds on a reply, unless `result` says otherwise."),
		"action":  call.is("Sends a goal to an action server, and ends as that goal does."),
	}
	return d
}

func (d dialect) wiring() shape {
	return record(d.section, keys{
		"percepts": list(d.percept()).is("How messages become percepts."),
		"actions":  named(d.wiredAction()).is("How each action is started, cancelled and ended, as name(Args)."),
		"publish": list(d.message(keys{
			"when": phrase.is("A condition on root beliefs. A message goes out whenever an answer gives a new topic and payload."),
		})).is("Messages that follow beliefs."),
		"on_connect": list(d.message(nil)).is("Messages that are sent each time the link comes up, such as a request for state."),
		"connected":  phrase.is("A percept that holds while the link is up."),
	})
}

func (d dialect) sending(own ...keys) shape {
	payload := keys{"payload": anything.is("A template. A string that is exactly ${expression} becomes that value; in a longer one it is written as text.")}
	return record(append(own, d.named, d.sent, payload)...)
}

func (d dialect) message(own keys) shape {
	return d.sending(own, keys{"topic": scalar.is("The topic to send to, which may hold ${expression}.")})
}

func (d dialect) hearing(own keys) shape {
	return record(own, d.named, d.heard, keys{"topic": scalar.is("The topic to listen to. In MQTT, a whole level may be ${Variable} or +, and the last may be #.")})
}

func (d dialect) percept() shape {
	return d.hearing(keys{
		"valid":    phrase.is("A message that fails this condition is malformed, and changes nothing."),
		"when":     phrase.is("A condition on msg. Each of its answers gives the facts of `believe`, `add` and `remove`."),
		"believe":  phrase.is("Facts that hold until the next message on the same topic."),
		"add":      phrase.is("Facts that are added and stay, for a topic that carries events."),
		"remove":   phrase.is("Facts that are removed. _ matches anything."),
		"required": flag.is("With true, the agent takes no decision until this entry has had a well-formed message."),
	})
}

func (d dialect) wiredAction() shape {
	return record(d.action, ranking(), keys{
		"start":  d.message(nil).is("The message that starts the action. With no `result` or `every`, the action succeeds once it is delivered."),
		"cancel": d.message(nil).is("The message that cancels the action."),
		"every":  quantity.is("Repeats `start` at this interval: until it is cancelled or, with a `result`, accepted."),
		"given":  phrase.is("A condition on root beliefs, read at each start and not watched, whose variables the entry sees."),
		"result": d.hearing(keys{
			"when":      phrase.is("Which messages are about this call, such as msg.id == call.id."),
			"accepted":  phrase.is("The action cannot succeed before a message has met this condition."),
			"succeeded": phrase.is("A message that meets this condition ends the action in success."),
			"failed":    phrase.is("A message that meets this condition ends the action in failure."),
			"stopped":   phrase.is("A message that meets this condition says that the action has stopped."),
			"values":    anything.is("An expression for each result that the action returns."),
			"reason":    phrase.is("An expression for why the action failed."),
		}).is("How the action ends. That of a service or a goal reads its reply, and has no topic, `when` or `accepted`."),
	})
}
