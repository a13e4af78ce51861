package e2e_test

import (
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"github.com/bdinode/bdinode/internal/peertest"
)

// save replaces a file as most editors do, by moving a new one over it.
func save(t *testing.T, path, text string) {
	t.Helper()
	if err := os.WriteFile(path+".new", []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	if err := os.Rename(path+".new", path); err != nil {
		t.Fatal(err)
	}
}

func TestReload(t *testing.T) {
	t.Parallel()
	for name, flags := range map[string][]string{"on SIGHUP": nil, "on save": {"--watch"}} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			original, err := os.ReadFile("testdata/kitchen.yaml")
			if err != nil {
				t.Fatal(err)
			}
			broker, path := peertest.StartMosquitto(t), filepath.Join(t.TempDir(), "kitchen.yaml")
			k := openKitchen(connect(t, broker))
			status := k.subscribe("chef/status")
			save(t, path, string(original))
			node := start(t, append([]string{"run", path, "testdata/kitchen.mqtt.yaml", "--mqtt-broker", broker.URL()}, flags...)...)
			edit := func(step string) {
				if save(t, path, strings.Replace(string(original), "do: stir(Dish)", step, 1)); flags == nil {
					node.signal(syscall.SIGHUP)
				}
			}
			status.expect("online")
			node.says("waiting for a message on kitchen/lidar")
			k.publish("kitchen/order", `{"dish": "soup"}`) // not retained, so only the node remembers them
			k.publish("kitchen/lidar", `{"metres": 3}`)
			stir := k.stirring()

			edit("do: stri(Dish)")
			node.says(`no action "stri"`, "not reloaded")
			k.gotNothingMore()

			edit("do: stir(stew)")
			k.getsCancelOf(stir)
			k.answer(stir, "cancelled")
			k.answer(k.gets("stove_off"), "done")
			if stir = k.stirring(); stir.Dish != "stew" {
				t.Errorf("the new agent stirs %v", stir.Dish)
			}
			k.publish("chef/status", "marker")
			status.expect("marker") // the link has stayed up
		})
	}
}
