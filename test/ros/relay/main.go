// Command relay does what ../testdata/wary.yaml does, on bare goroslib, as the
// floor for a benchmark. It is a module of its own, as goroslib's Node has
// dependencies that the product does not.
package main

import (
	"log"
	"os"

	"github.com/bluenviron/goroslib/v2"
	"github.com/bluenviron/goroslib/v2/pkg/msgs/geometry_msgs"
	"github.com/bluenviron/goroslib/v2/pkg/msgs/sensor_msgs"
)

func main() {
	if len(os.Args) != 2 {
		log.Fatal("usage: relay MASTER_HOST:PORT")
	}
	node, err := goroslib.NewNode(goroslib.NodeConf{MasterAddress: os.Args[1], Namespace: "/bare", Name: "relay", Host: "127.0.0.1"})
	if err != nil {
		log.Fatal(err)
	}
	out, err := goroslib.NewPublisher(goroslib.PublisherConf{Node: node, Topic: "cmd_vel", Msg: &geometry_msgs.Twist{}})
	if err != nil {
		log.Fatal(err)
	}
	moving := false
	_, err = goroslib.NewSubscriber(goroslib.SubscriberConf{Node: node, Topic: "range", Callback: func(m *sensor_msgs.Range) {
		if free := m.Range > 0.5; free != moving {
			moving = free
			velocity := &geometry_msgs.Twist{}
			if moving {
				velocity.Linear.X = 0.25
			}
			out.Write(velocity)
		}
	}})
	if err != nil {
		log.Fatal(err)
	}
	select {}
}
