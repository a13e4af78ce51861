package node_test

import (
	"context"
	"fmt"
	"log"
	"testing/fstest"

	"github.com/bdinode/bdinode/bridge"
	"github.com/bdinode/bdinode/node"
	"github.com/bdinode/bdinode/term"
)

// An arm is on its way to a free spot when that fills up. The node cancels the
// move and picks another, though no line of the agent mentions the case.
func Example() {
	agent, err := node.Load(node.Source{Files: []string{"testdata/arm.yaml"}})
	if err != nil {
		log.Fatal(err)
	}
	free := func(x int64) term.Fact { return term.NewFact("free", term.Int(x)) }
	ctx, stop := context.WithCancel(context.Background())
	defer stop()

	var n *node.Node
	n, err = node.New(agent, node.Options{
		Actions: map[string]node.Action{
			"move": func(ctx context.Context, args []term.Value) ([]term.Value, error) {
				if x, _ := args[0].Int(); x != 4 {
					return nil, nil
				}
				// The camera sees someone fill spot 4.
				if err := n.Remove(free(4)); err != nil {
					return nil, err
				}
				<-ctx.Done()
				return nil, ctx.Err()
			},
			"release": func(context.Context, []term.Value) ([]term.Value, error) {
				return nil, n.Remove(term.NewFact("holding"))
			},
		},
		Watch: func(e node.Event) {
			switch e.Kind {
			case "started", "cancelled":
				fmt.Println(e.Kind, e.Action)
			case "dropped":
				fmt.Println(e.Kind, e.Goal, "over", e.Cause, "at", e.Source)
			case "achieved":
				fmt.Println(e.Kind, e.Goal)
				stop()
			}
		},
	})
	if err != nil {
		log.Panic(err)
	}
	if err := n.Add(term.NewFact("holding", term.Text("b3")), free(4), free(5)); err != nil {
		log.Panic(err)
	}
	fmt.Println(n.Run(ctx))
	// Output:
	// started move(4)
	// dropped put_down(b3) over free(4) at testdata/arm.yaml:13
	// cancelled move(4)
	// started move(5)
	// started release
	// achieved put_down(b3)
	// <nil>
}

func ExampleLoad() {
	files := fstest.MapFS{"dock.yaml": {Data: []byte(`percepts:
  dock_free: {key: [dock]}
goals:
  charge:
    plans:
      - when: dock_fre(_)
        steps: []
`)}}
	_, err := node.Load(node.Source{FS: files, Files: []string{"dock.yaml"}})
	fmt.Println(err)
	// Output:
	// dock.yaml:6:15: no relation "dock_fre" with 1 argument; did you mean "dock_free"?
	//     6 |       - when: dock_fre(_)
	//       |               ^^^^^^^^
}

// Close returns when the plan's cleanup has run.
func ExampleNode_Close() {
	files := fstest.MapFS{"stove.yaml": {Data: []byte(`
params: {level: 3}
actions:
  heat(Level): {uses: stove}
goals:
  simmer:
    plans:
      - steps: [{do: heat(params.level)}, {wait: false}]
        finally: [{do: heat(0)}]
desires: [{goal: simmer}]
`)}}
	agent, err := node.Load(node.Source{FS: files, Files: []string{"stove.yaml"}, Params: map[string]string{"level": "7"}})
	if err != nil {
		log.Fatal(err)
	}
	levels := make(chan term.Value, 2)
	n, err := node.New(agent, node.Options{Actions: map[string]node.Action{
		"heat": func(_ context.Context, args []term.Value) ([]term.Value, error) {
			levels <- args[0]
			return nil, nil
		},
	}})
	if err != nil {
		log.Fatal(err)
	}
	go func() { _ = n.Run(context.Background()) }() // Close returns the same error
	fmt.Println("stove at", <-levels)
	fmt.Println("closed:", n.Close())
	fmt.Println("stove at", <-levels)
	// Output:
	// stove at 7
	// closed: <nil>
	// stove at 0
}

// doorbell is a transport that rings once, and passes on what it is sent.
type doorbell chan bridge.Message

func (d doorbell) Connect(_ context.Context, _ bridge.Setup, receiver bridge.Receiver) (bridge.Connection, error) {
	receiver.Receive(bridge.Message{Topic: bridge.Topic{Name: "bell"}, Body: term.Text("ada")})
	receiver.Synced()
	return d, nil
}

func (d doorbell) Send(_ context.Context, message bridge.Message, done func(error)) {
	d <- message
	done(nil)
}

func (doorbell) Close(context.Context) error { return nil }

// A transport of one's own carries a section of the wiring, here with no broker at all.
func ExampleOptions_transports() {
	files := fstest.MapFS{"door.yaml": {Data: []byte(`
percepts:
  visitor: {fields: [name]}
actions:
  greet(Name): {}
goals:
  welcome(Name):
    plans: [{steps: [{do: greet(Name)}]}]
desires: [{goal: welcome(Name), when: visitor(Name)}]
mqtt:
  percepts: [{topic: bell, believe: visitor(msg)}]
  actions:
    greet(Name):
      start: {topic: speaker, payload: "hello, ${Name}"}
`)}}
	agent, err := node.Load(node.Source{FS: files, Files: []string{"door.yaml"}})
	if err != nil {
		log.Fatal(err)
	}
	sent := make(doorbell, 1)
	n, err := node.New(agent, node.Options{Transports: map[string]bridge.Transport{"mqtt": sent}})
	if err != nil {
		log.Fatal(err)
	}
	go func() { _ = n.Run(context.Background()) }()
	message := <-sent
	fmt.Println(message.Topic.Name, message.Body, n.Close())
	// Output: speaker "hello, ada" <nil>
}
