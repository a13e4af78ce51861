package why_test

import (
	"strings"
	"testing"
	"time"

	"github.com/bdinode/bdinode/internal/cycle"
	"github.com/bdinode/bdinode/internal/journal"
	"github.com/bdinode/bdinode/internal/journaltest"
	"github.com/bdinode/bdinode/internal/why"
	"github.com/bdinode/bdinode/term"
)

func TestWhatAReloadKeepsAndLoses(t *testing.T) {
	const common = "memory: {seen: {}}\nactions: {wave: {}}\ngoals: {greet: {plans: [{steps: [do: wave]}]}}\n"
	rain, fog, snow := term.NewFact("rain"), term.NewFact("fog"), term.NewFact("snow")
	n := journaltest.Start(t, journal.Create, journal.Options{Agent: journaltest.Parse(t, common+"percepts: {rain: {}, fog: {}, snow: {}}")})
	n.Step(cycle.Input{Add: []term.Fact{rain, fog, snow}})
	n.Now += time.Second
	n.Step(cycle.Input{Reload: true})
	n.Reload(journaltest.Parse(t, common+"percepts: {rain: {}, fog: {}}"))
	n.Now += time.Second
	n.Step(cycle.Input{
		Add: []term.Fact{rain}, Requests: []cycle.Request{{ID: 1, Goal: term.NewFact("greet")}},
		Legacy: &cycle.Legacy{Memory: []cycle.Remembered{{Name: "seen", Facts: [][]term.Value{{}}}}},
	})
	for question, want := range map[string]string{
		"rain":       "rain: a percept, heard at 0.00s\n",
		"fog":        "fog was last heard at 0.00s, and not kept across the reload at 2.00s",
		"snow":       "the last one to have snow ran until 1.00s, in run 1\n\nsnow is believed at 0.00s",
		"not snow":   `error: the agent has no action, goal or relation "snow"`,
		"seen":       "seen: kept across the reload at 2.00s",
		"start wave": "request for greet from outside",
	} {
		if got := ask(t, n.Journal(), why.Question{Term: question}); !strings.Contains(got, want) {
			t.Errorf("%s: want %q in\n%s", question, want, got)
		}
	}
}
