// Package roslink puts a simulated robot on a ROS graph. It is not part of the Go API.
package roslink

import (
	"context"
	"time"

	"github.com/bdinode/bdinode/internal/rosnode"
)

const partingTime = 2 * time.Second

// Link is a robot's node.
type Link struct {
	*rosnode.Node
	note func(string)

	commands *rosnode.Subscription // its publishers are the robot's agents
}

// Open starts a node that tells its news to note, and calls killed on rosnode kill.
func Open(config rosnode.Config, note func(text string), killed func()) (*Link, error) {
	node, err := rosnode.New(config, rosnode.Hooks{
		Warn:   func(problem error) { note(problem.Error()) },
		Killed: func(string) { killed() },
	})
	return &Link{Node: node, note: note}, err
}

// Start keeps the topics that were made registered with whatever master there is.
func (l *Link) Start() {
	l.Go(func() {
		l.Keep(l.Context(), func(err error) {
			if err != nil {
				l.note("waiting: " + err.Error())
			} else {
				l.note("joined the ROS master as " + l.Name)
			}
		})
	})
}

// Outlast returns a context that ends after ctx does, once the robot's agents
// have gone or a moment has passed. roslaunch interrupts all nodes at once, and
// an agent still has goals to cancel.
func (l *Link) Outlast(ctx context.Context) context.Context {
	longer, end := context.WithCancel(l.Context())
	l.Go(func() {
		defer end()
		select {
		case <-ctx.Done():
		case <-longer.Done():
		}
		for began := time.Now(); longer.Err() == nil && time.Since(began) < partingTime && len(l.commands.Publishers()) > 0; {
			time.Sleep(20 * time.Millisecond)
		}
	})
	return longer
}

// Close hands over the last messages, and leaves the graph.
func (l *Link) Close() {
	ctx, cancel := context.WithTimeout(context.Background(), partingTime)
	defer cancel()
	l.Node.Close(ctx)
}
