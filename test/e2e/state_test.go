package e2e_test

import (
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/bdinode/bdinode/internal/peertest"
)

func TestTheStoveIsTurnedOffAfterKill9(t *testing.T) {
	t.Parallel()
	broker, state := peertest.StartMosquitto(t), t.TempDir()
	k := openKitchen(connect(t, broker))
	k.orderSoup()
	node := runKitchen(t, broker, "--state", state)
	stir := k.stirring()

	second := runKitchen(t, broker, "--state", state)
	second.says("another node is using the state")
	second.exitsWith(1)
	k.gotNothingMore()

	node.signal(syscall.SIGKILL)
	<-node.exited // it holds the folder until then
	k.retain("kitchen/lidar", `{"metres": 0}`)
	node = runKitchen(t, broker, "--state", state)
	k.getsCancelOf(stir)
	k.answer(stir, "cancelled")
	k.answer(k.gets("stove_off"), "done")
	node.signal(syscall.SIGTERM)
	node.exitsWith(0)

	node = runKitchen(t, broker, "--state", state)
	node.says("ready")
	node.signal(syscall.SIGTERM)
	node.exitsWith(0)
	k.gotNothingMore() // what has been paid is not owed again
}

func TestADamagedStoreIsLeftAsItIs(t *testing.T) {
	t.Parallel()
	path, damage := filepath.Join(t.TempDir(), "state.db"), strings.Repeat("not a store\n", 4000)
	if err := os.WriteFile(path, []byte(damage), 0o600); err != nil {
		t.Fatal(err)
	}
	node := runKitchen(t, peertest.NewMosquitto(t), "--state", filepath.Dir(path))
	node.says(path, "is damaged")
	node.exitsWith(1)
	if after, _ := os.ReadFile(path); string(after) != damage {
		t.Error("the file has changed")
	}
}

// canteen plays the robot of testdata/canteen.yaml, and judges what it is told.
type canteen struct {
	*kitchen
	args    []string
	stoveOn bool
	running map[string]command
	dishes  float64
}

func openCanteen(t *testing.T) *canteen {
	broker := peertest.StartMosquitto(t, "set_tcp_nodelay true")
	c := &canteen{kitchen: openKitchen(connect(t, broker)), running: map[string]command{}}
	c.args = []string{"run", "testdata/canteen.yaml", "testdata/kitchen.mqtt.yaml", "--mqtt-broker", broker.URL(), "--state", t.TempDir()}
	c.orderSoup()
	return c
}

// obey takes in one command. Unless it finishes, a call runs until it is cancelled.
func (c *canteen) obey(order command, finishes bool) {
	c.t.Helper()
	switch order.Op {
	case "stove_on":
		if c.stoveOn || len(c.running) > 0 {
			c.t.Fatalf("a dish was begun before the last was cleared away: stove on: %v, running: %v", c.stoveOn, c.running)
		}
		c.stoveOn = true
		return
	case "cancel":
		delete(c.running, order.ID)
		c.answer(order, "cancelled")
		return
	case "stir":
		number, _ := order.Dish.(float64)
		if number <= c.dishes {
			c.t.Fatalf("dish %v comes after dish %v, so memory was lost", order.Dish, c.dishes)
		}
		c.dishes = number
	}
	if !finishes {
		c.running[order.ID] = order
		return
	}
	c.stoveOn = c.stoveOn && order.Op != "stove_off"
	c.answer(order, "done")
}

// catchUp takes in all that has been sent so far.
func (c *canteen) catchUp(finishes bool) {
	c.t.Helper()
	c.publish("kitchen/cmd", `{"op": "marker"}`)
	for order := c.next(); order.Op != "marker"; order = c.next() {
		c.obey(order, finishes)
	}
}

func (c *canteen) serveUntilTheEndOf(node *process, status int) {
	c.t.Helper()
	peertest.Eventually(c.t, "the node to exit", func() bool {
		exited := node.hasExited()
		c.catchUp(true)
		return exited
	})
	if node.exitsWith(status); c.stoveOn || len(c.running) > 0 {
		c.t.Fatalf("at the end, stove on: %v, running: %v", c.stoveOn, c.running)
	}
}

func (c *canteen) cookOneMoreAndClose() {
	c.t.Helper()
	node := start(c.t, c.args...)
	for before := c.dishes; c.dishes == before; {
		c.obey(c.next(), true)
	}
	node.signal(syscall.SIGTERM)
	c.serveUntilTheEndOf(node, 0)
}

func TestKill9AtRandomMoments(t *testing.T) {
	t.Parallel()
	const rounds = 200
	c, random, leftRunning := openCanteen(t), rand.New(rand.NewPCG(1, 2)), 0
	for range rounds {
		node, commands, pause := start(t, c.args...), random.IntN(10), 3*time.Millisecond
		for i := range commands {
			c.obey(c.next(), i < commands-1 || random.IntN(2) == 0)
		}
		if commands == 0 { // while it starts, or opens its store
			pause = 80 * time.Millisecond
		}
		time.Sleep(time.Duration(random.Int64N(int64(pause))))
		node.signal(syscall.SIGKILL)
		<-node.exited
		if c.catchUp(false); c.stoveOn && len(c.running) > 0 {
			leftRunning++
		}
	}
	c.cookOneMoreAndClose()
	if t.Logf("%v dishes; %d kills left the stove on and a call running", c.dishes, leftRunning); leftRunning < rounds/10 {
		t.Error("too few kills came in the middle of a dish")
	}
}

func TestAFullDiskStopsTheAgentSafely(t *testing.T) {
	t.Parallel()
	c := openCanteen(t)
	limited := append([]string{"-c", `ulimit -f 256; exec "$0" "$@"`, binary}, c.args...)
	node := launch(t, exec.Command("bash", append(limited, "--set", "note="+strings.Repeat("x", 8000))...))
	c.serveUntilTheEndOf(node, 1)
	if node.says("state", "file too large"); c.dishes == 0 {
		t.Fatal("the disk was full from the start")
	}
	c.cookOneMoreAndClose()
}
