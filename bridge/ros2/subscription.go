package ros2

import (
	"maps"
	"slices"

	"github.com/bdinode/bdinode/bridge"
	"github.com/bdinode/bdinode/internal/rosbridge"
	"github.com/bdinode/bdinode/internal/wiring"
)

func (c *connection) subscription(topic bridge.Topic) rosbridge.Request {
	return rosbridge.Request{
		Op: rosbridge.Subscribe, ID: c.id(rosbridge.Subscribe, topic.Name), Topic: topic.Name, Type: topic.Type,
		QoS: profile(topicOptions(c.section.Uses, wiring.Subscribes, topic.Name)),
	}
}

// renewUnheard subscribes anew to required topics until each has had a message.
// rosbridge chooses a subscription's QoS once, so one that is older than its
// publisher may miss what that has latched, or not match it at all.
func (c *connection) renewUnheard() {
	for sleep(c.leaving, c.silence) {
		c.mu.Lock()
		names := slices.Sorted(maps.Keys(c.unheard))
		c.mu.Unlock()
		if len(names) == 0 {
			return
		}
		for _, name := range names {
			request := c.subscription(c.subscribed[name])
			c.post(rosbridge.Request{Op: rosbridge.Unsubscribe, ID: request.ID, Topic: name})
			c.post(request)
		}
	}
}
