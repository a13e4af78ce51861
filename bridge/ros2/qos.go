package ros2

import (
	"maps"
	"slices"
	"strings"

	"github.com/bdinode/bdinode/internal/roscheck"
	"github.com/bdinode/bdinode/internal/source"
	"github.com/bdinode/bdinode/internal/wiring"
	"github.com/bdinode/bdinode/term"
)

const (
	qosKey       = "qos"
	defaultDepth = 10
	maxDepth     = 100_000
)

var qosChoices = map[string][]string{
	"reliability": {"reliable", "best_effort"},
	"durability":  {"volatile", "transient_local"},
	"depth":       nil,
}

func qosOf(options term.Value) term.Value {
	qos, _ := options.Field(qosKey)
	return qos
}

func latches(options term.Value) bool {
	latch, _ := options.Field(roscheck.LatchKey)
	return term.Equal(latch, term.Bool(true))
}

func (c *checker) qos(use *wiring.Use, earlier []*wiring.Use) {
	i := slices.IndexFunc(use.Options, func(s wiring.Setting) bool { return s.Key == qosKey })
	if i < 0 {
		return
	}
	qos, pos := use.Options[i].Value, use.Options[i].Pos
	if qos.Kind() != term.KindRecord {
		c.errorf(pos, "qos is a map such as {reliability: reliable, depth: 10}, and not %s", qos)
	}
	for _, field := range qos.Fields() {
		choices, known := qosChoices[field.Name]
		text, _ := field.Value.Text()
		depth, whole := field.Value.Int()
		switch {
		case !known:
			c.errorf(pos, "qos has reliability, durability and depth, and no %q%s", field.Name,
				source.DidYouMean(field.Name, slices.Sorted(maps.Keys(qosChoices))))
		case choices == nil && (!whole || depth < 1 || depth > maxDepth):
			c.errorf(pos, "depth is a whole number from 1 to %d, and not %s", maxDepth, field.Value)
		case choices != nil && !slices.Contains(choices, text):
			c.errorf(pos, "%s is %s, and not %s", field.Name, strings.Join(choices, " or "), field.Value)
		case use.Role == wiring.Sends && field.Name == "durability" && (text == "transient_local") != latches(use.Topic.Options):
			c.errorf(pos, "a message that is sent is transient_local with `latch: true`, and only then")
		}
	}
	for _, first := range earlier {
		other := qosOf(first.Topic.Options)
		if use.Constant && first.Role == use.Role && first.Topic.Name == use.Topic.Name && !other.IsZero() && !term.Equal(other, qos) {
			c.errorf(pos, "%s has another qos at %s, and cannot have two", use.Topic.Name, first.Pos)
			return
		}
	}
}

// profile returns a whole profile, as rosbridge would fill one in with the middleware's defaults, and not ROS's.
func profile(options term.Value) map[string]any {
	if qosOf(options).IsZero() {
		return nil
	}
	whole := map[string]any{"history": "keep_last", "depth": int64(defaultDepth), "reliability": "reliable", "durability": "volatile"}
	if latches(options) {
		whole["depth"], whole["durability"] = int64(1), "transient_local"
	}
	for _, field := range qosOf(options).Fields() {
		if depth, isNumber := field.Value.Int(); isNumber {
			whole[field.Name] = depth
		} else {
			whole[field.Name], _ = field.Value.Text()
		}
	}
	return whole
}

// topicOptions returns the options that all the entries of a topic give it together.
func topicOptions(uses []*wiring.Use, role wiring.Role, name string) term.Value {
	var qos term.Value
	latch := false
	for _, use := range uses {
		if use.Role != role || use.Topic.Name != name {
			continue
		}
		if latch = latch || latches(use.Topic.Options); qos.IsZero() {
			qos = qosOf(use.Topic.Options)
		}
	}
	options := []term.Field{{Name: roscheck.LatchKey, Value: term.Bool(latch)}}
	if !qos.IsZero() {
		options = append(options, term.Field{Name: qosKey, Value: qos})
	}
	return term.Record(options...)
}
