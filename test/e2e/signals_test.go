package e2e_test

import (
	"os"
	"os/exec"
	"syscall"
	"testing"
	"time"

	"github.com/bdinode/bdinode/internal/peertest"
)

func TestSIGTERMCancelsAndRunsCleanup(t *testing.T) {
	t.Parallel()
	broker := peertest.StartMosquitto(t)
	k := openKitchen(connect(t, broker))
	status := k.subscribe("chef/status")
	k.orderSoup()
	node := runKitchen(t, broker, "--shutdown-timeout", "1h")
	status.expect("online")
	stir := k.stirring()

	node.signal(syscall.SIGTERM)
	k.getsCancelOf(stir)
	k.answer(stir, "cancelled")
	k.answer(k.gets("stove_off"), "done")
	node.exitsWith(0)
	status.expect("offline")
	k.gotNothingMore()
}

func TestCleanupIsCutShort(t *testing.T) {
	t.Parallel()
	for want, timeout := range map[string]string{"halted before the shutdown was complete": "1h", "not complete after 3s": "3s"} {
		t.Run(want, func(t *testing.T) {
			t.Parallel()
			broker := peertest.StartMosquitto(t)
			k := openKitchen(connect(t, broker))
			k.orderSoup()
			node := runKitchen(t, broker, "--shutdown-timeout", timeout)
			k.answer(k.stirring(), "done")
			stoveOff := k.gets("stove_off")

			node.signal(os.Interrupt)
			node.says("shutting down")
			if timeout == "1h" {
				node.signal(syscall.SIGTERM)
			}
			node.exitsWith(1)
			k.getsCancelOf(stoveOff)
			node.says("halting", "error in cook(soup)", "cleanup", want)
		})
	}
}

func TestASignalWhileWaitingForTheBrokerExitsWell(t *testing.T) {
	t.Parallel()
	node := runKitchen(t, peertest.NewMosquitto(t), "--shutdown-timeout", "1h")
	node.says("cannot connect")
	node.signal(syscall.SIGTERM)
	node.exitsWith(0)
}

func TestANodeThatDiesReadsOffline(t *testing.T) {
	t.Parallel()
	broker := peertest.StartMosquitto(t)
	status := connect(t, broker).subscribe("chef/status")
	node := runKitchen(t, broker)
	status.expect("online")
	node.signal(syscall.SIGKILL)
	status.expect("offline")
}

func TestALogThatNobodyReadsHoldsNothingUp(t *testing.T) {
	t.Parallel()
	spoil := map[string]func(reader, writer *os.File){
		"closed": func(reader, _ *os.File) { _ = reader.Close() },
		"full": func(_, writer *os.File) {
			_ = writer.SetWriteDeadline(time.Now().Add(200 * time.Millisecond))
			_, _ = writer.Write(make([]byte, 1<<22))
		},
	}
	for name, spoil := range spoil {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			reader, writer, err := os.Pipe()
			if err != nil {
				t.Fatal(err)
			}
			defer reader.Close()
			defer writer.Close()
			spoil(reader, writer)
			broker := peertest.StartMosquitto(t)
			k := openKitchen(connect(t, broker))
			k.orderSoup()
			command := exec.Command(binary, kitchenFiles("--mqtt-broker", broker.URL(), "--shutdown-timeout", "1h")...)
			command.Stdout = writer
			node := launch(t, command)
			stir := k.stirring()

			node.signal(syscall.SIGTERM)
			k.getsCancelOf(stir)
			k.answer(stir, "cancelled")
			k.answer(k.gets("stove_off"), "done")
			node.exitsWith(0)
		})
	}
}
