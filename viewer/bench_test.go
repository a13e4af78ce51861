package viewer_test

import (
	"net/http"
	"net/http/httptest"
	"testing"
	"time"

	"github.com/bdinode/bdinode/internal/cycle"
	"github.com/bdinode/bdinode/internal/journal"
	"github.com/bdinode/bdinode/internal/journaltest"
	"github.com/bdinode/bdinode/term"
	"github.com/bdinode/bdinode/viewer"
)

// BenchmarkRefresh is all that a page asks for after a belief has changed.
func BenchmarkRefresh(b *testing.B) {
	for _, c := range []struct {
		name   string
		facts  []term.Fact
		cycles int
	}{{"small", fleetFacts()[:20], 10_000}, {"large", fleetFacts(), 1}} {
		b.Run(c.name, func(b *testing.B) {
			n := journaltest.Start(b, journal.Create, journal.Options{Agent: load(b, fleet)})
			n.Step(cycle.Input{Add: c.facts})
			change := func() {
				n.Now += time.Millisecond
				n.Step(cycle.Input{Add: []term.Fact{fact("cell", -1, int(n.Now))}})
			}
			mux := http.NewServeMux()
			viewer.Live(n.Writer).Mount(mux)
			refresh := func() {
				for _, path := range []string{"state", "waiting", "events?limit=40", "beliefs?limit=40", "subtask?key=1", "timeline?from=0&to=60&limit=30"} {
					w := httptest.NewRecorder()
					if mux.ServeHTTP(w, httptest.NewRequest(http.MethodGet, "/api/"+path, nil)); w.Code != http.StatusOK {
						b.Fatal(w.Body)
					}
				}
			}
			for range c.cycles {
				change()
			}
			refresh()
			for b.Loop() {
				change()
				refresh()
			}
		})
	}
}
