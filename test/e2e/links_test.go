package e2e_test

import (
	"os"
	"regexp"
	"strings"
	"syscall"
	"testing"

	"github.com/bdinode/bdinode/internal/peertest"
)

func TestTheGripperPicksAnotherSpotAndBuildsTheTower(t *testing.T) {
	t.Parallel()
	broker := peertest.StartMosquitto(t)
	node := start(t, "run", "../../examples/blocks/agent.yaml", "../../examples/blocks/mqtt.yaml", "--mqtt-broker", broker.URL())
	node.says("waiting for a message on blocks/state")
	world := start(t, "sim", "blocks", "--mqtt-broker", broker.URL(), "--action-time", "10ms", "--exit-when-built")

	world.exitsWith(0)
	world.says("someone puts a new block b4", "down stopped", "release succeeded", "the tower stands", "disturbances: 1, cancelled: 1, irrational: 0")
	node.says("achieved tower")
	x := regexp.MustCompile(`b4 at \((\d), 1\)`).FindStringSubmatch(world.log())[1]
	drop := regexp.MustCompile(`dropped put_down\(b\d, table\): .*space\(table, ` + x + `, 1\).* no longer holds \(\S*agent.yaml:\d+\), ` +
		`because block\(b4, ` + x + `, 1\) appeared\n\S+ cancel down\n\S+ start (left|right|up)\n`)
	if !drop.MatchString(node.log()) {
		t.Errorf("the log has nothing like %s", drop)
	}
	node.signal(os.Interrupt)
	node.exitsWith(0)
}

func TestABrokerThatStartsLateIsWaitedFor(t *testing.T) {
	t.Parallel()
	broker := peertest.NewMosquitto(t)
	node := runKitchen(t, broker)
	node.says("waiting for the mqtt link", "cannot connect")
	broker.Start()
	node.says("waiting for a message on kitchen/lidar")
	k := openKitchen(connect(t, broker))
	k.subscribe("chef/status").expect("online")
	k.orderSoup()
	k.answer(k.stirring(), "done")
	k.answer(k.gets("stove_off"), "done")
	node.says("achieved cook(soup)")
}

func TestAnActionGoesOnThroughARestartOfTheBroker(t *testing.T) {
	t.Parallel()
	broker := peertest.StartMosquitto(t)
	k := openKitchen(connect(t, broker))
	k.orderSoup()
	node := runKitchen(t, broker)
	stir := k.stirring()
	// The node has heard the broker confirm the start once it has heard what came after that.
	k.publish("kitchen/lidar", "garbage")
	node.says("start stir(soup)", "malformed")

	broker.Kill()
	node.says("the link is down")
	node.signal(syscall.SIGSTOP) // so that the kitchen is back first, and hears all
	broker.Start()
	k = openKitchen(connect(t, broker))
	node.signal(syscall.SIGCONT)
	node.says("the link is down", "the link is up")
	k.answer(stir, "done")
	k.answer(k.gets("stove_off"), "done") // and no command came a second time before it
	node.says("achieved cook(soup)")
}

func TestACancelIsKeptUntilTheBrokerIsBack(t *testing.T) {
	t.Parallel()
	broker := peertest.StartMosquitto(t)
	k := openKitchen(connect(t, broker))
	k.orderSoup()
	node := runKitchen(t, broker, "--shutdown-timeout", "1h")
	stir := k.stirring()

	broker.Kill()
	node.says("the link is down")
	node.signal(syscall.SIGTERM)
	node.says("shutting down")
	node.signal(syscall.SIGSTOP)
	broker.Start()
	k = openKitchen(connect(t, broker))
	node.signal(syscall.SIGCONT)
	k.getsCancelOf(stir)
	k.answer(stir, "cancelled")
	k.answer(k.gets("stove_off"), "done")
	node.exitsWith(0)
}

func TestGarbageChangesNoBelief(t *testing.T) {
	t.Parallel()
	broker := peertest.StartMosquitto(t)
	k := openKitchen(connect(t, broker))
	k.orderSoup()
	node := runKitchen(t, broker)
	stir := k.stirring()

	for _, garbage := range []string{
		`{"metres": `, `{"metres": null}`, `{"metres": "0"}`, `{"metres": -1}`, `{}`, `[0]`, "\x00\xff\x1b[2J\nforged",
		strings.Repeat("[", 100_000),
	} {
		k.publish("kitchen/lidar", garbage)
		k.publish("kitchen/order", garbage)
		k.publish("kitchen/result", garbage)
	}
	k.answer(stir, "done")
	k.answer(k.gets("stove_off"), "done") // with either belief gone, a cancel would have come
	node.says("warning", "malformed", "achieved cook(soup)")
	node.neverSaid("\x1b")
	node.neverSaid("\nforged")
	if warnings := strings.Count(node.log(), "malformed"); warnings > 8 {
		t.Errorf("24 messages got %d warnings", warnings)
	}
}
