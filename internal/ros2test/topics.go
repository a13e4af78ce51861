package ros2test

import (
	"cmp"
	"fmt"
	"strings"
)

type topic struct {
	typeName  string // once a client has named it
	latched   string
	listeners []func(Object)
}

func (s *Server) topic(name string) *topic {
	if s.topics[name] == nil {
		s.topics[name] = &topic{}
	}
	return s.topics[name]
}

// SetType gives a topic a type, with which clients must agree.
func (s *Server) SetType(name, typeName string) {
	s.locked(func() { s.topic(name).typeName = typeName })
}

func (s *Server) agrees(frame Object) (agrees bool) {
	s.locked(func() {
		t := s.topic(text(frame, "topic"))
		t.typeName = cmp.Or(t.typeName, text(frame, "type"))
		agrees = strings.Replace(t.typeName, "/msg/", "/", 1) == strings.Replace(text(frame, "type"), "/msg/", "/", 1)
	})
	if !agrees {
		s.logError(frame, "the topic has another type")
	}
	return agrees
}

func (s *Server) advertise(frame Object) { s.agrees(frame) }

func (s *Server) subscribe(c *client, frame Object) {
	if name := text(frame, "topic"); s.agrees(frame) {
		s.locked(func() {
			if c.subscribed[name] = true; s.topic(name).latched != "" {
				s.send(c, 0, s.topic(name).latched)
			}
		})
	}
}

func (s *Server) published(frame Object) {
	var t topic
	s.locked(func() { t = *s.topic(text(frame, "topic")) })
	message, isObject := frame["msg"].(Object)
	if t.typeName == "" || !isObject {
		s.logError(frame, "the topic has no type, or the message is not an object")
		return
	}
	for _, heard := range t.listeners {
		heard(message)
	}
	s.Publish(text(frame, "topic"), message, false)
}

// Listen gives heard each message that a client publishes on a topic.
func (s *Server) Listen(name string, heard func(Object)) {
	s.locked(func() { s.topic(name).listeners = append(s.topic(name).listeners, heard) })
}

// Publish sends a message to the clients that subscribe. A latched one also goes to those that do so later.
func (s *Server) Publish(name string, message Object, latch bool) {
	s.PublishText(name, marshal(message), latch)
}

// Latch is a latched message that was published before the subscriptions that exist had matched its publisher.
func (s *Server) Latch(name string, message Object) {
	s.locked(func() { s.topic(name).latched = publication(name, marshal(message)) })
}

func publication(name, message string) string {
	return fmt.Sprintf(`{"op": "publish", "topic": %s, "msg": %s}`, marshal(name), message)
}

// PublishText is Publish for a message as Python writes it, which need not be JSON.
func (s *Server) PublishText(name, message string, latch bool) {
	frame := publication(name, message)
	s.locked(func() {
		if latch {
			s.topic(name).latched = frame
		}
		for c := range s.clients {
			if c.subscribed[name] {
				s.send(c, 0, frame)
			}
		}
	})
}
