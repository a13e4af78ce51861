package scenario

import (
	"testing"

	"github.com/bdinode/bdinode/internal/cycle"
)

func TestTheCyclesOfAnItemAreBounded(t *testing.T) {
	for text, want := range map[string]int{"one cycle took 1000000 steps": maxRunaways + 1, "cleanup was cut short": maxCycles + 1} {
		var item tally
		output := &cycle.Output{Events: []cycle.Event{{Kind: cycle.Error, Text: text}}}
		for range 2 * maxCycles {
			if item.count(output) != nil {
				break
			}
		}
		if item.cycles != want {
			t.Errorf("with %q it stopped after %d cycles, want %d", text, item.cycles, want)
		}
	}
}
