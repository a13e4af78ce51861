package scenario

import (
	"testing"

	"github.com/bdinode/bdinode/internal/cycle"
)

func TestTheCyclesOfAnItemAreBounded(t *testing.T) {
	for exhausted, want := range map[bool]int{true: maxRunaways + 1, false: maxCycles + 1} {
		var item tally
		output := &cycle.Output{Exhausted: exhausted}
		for range 2 * maxCycles {
			if item.count(output) != nil {
				break
			}
		}
		if item.cycles != want {
			t.Errorf("with exhausted %t it stopped after %d cycles, want %d", exhausted, item.cycles, want)
		}
	}
}
