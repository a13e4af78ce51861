// Package viewer serves the live view: one embedded page, and the JSON that it
// reads. All that it shows is played from a journal, on disk or in memory. So it
// never touches a node's own core, and does no work while no browser looks.
//
// It is part of the engine, and no API: see package node.
package viewer

import (
	"context"
	"embed"
	"encoding/json"
	"errors"
	"io/fs"
	"net/http"
	"sync"
	"sync/atomic"
	"time"

	"github.com/bdinode/bdinode/bdi"
	"github.com/bdinode/bdinode/internal/journal"
	"github.com/bdinode/bdinode/internal/runner"
	"github.com/bdinode/bdinode/internal/why"
)

//go:embed page/*.html page/*.css page/*.js page/*.svg
var embedded embed.FS

// diskPatience is how long a live view waits for its journal.
const diskPatience = 5 * time.Second

// View shows the runs of a journal to any number of browsers.
type View struct {
	open     func(context.Context) (*journal.Journal, error)
	live     bool
	cycles   atomic.Uint64 // that the node has had
	drawings drawings

	mutex  sync.Mutex
	runs   []*run
	behind bool      // the node has had cycles that the journal lacks
	shown  *snapshot // the latest that was asked for
}

// snapshot is what has been worked out of one cycle. Each part is nil until it is needed.
type snapshot struct {
	run     *run
	cycle   uint64
	state   *bdi.Inspection
	rows    []*row
	beliefs []belief
}

// OfJournal returns a view of a journal as it stands.
func OfJournal(j *journal.Journal) *View {
	v := &View{open: func(context.Context) (*journal.Journal, error) { return j, nil }}
	for _, r := range j.Runs {
		v.runs = append(v.runs, &run{Run: r})
	}
	return v
}

// Live returns a view that follows the run that a writer records.
func Live(w *journal.Writer) *View { return &View{open: w.Open, live: true} }

// Observer lets a live view tell when its journal has fallen behind. It must come after the writer's.
func (v *View) Observer() runner.Observer {
	return runner.Observer{Inline: true, Observe: func(r *runner.Record) {
		if r.Input != nil {
			v.cycles.Add(1)
		}
	}}
}

// Mount serves the page at /, its data under /api/, and /why.
func (v *View) Mount(mux *http.ServeMux) {
	page, _ := fs.Sub(embedded, "page") // the name is valid
	mux.Handle("/", http.FileServerFS(page))
	mux.Handle(why.Path, why.Handler(v.open))
	for name, answer := range map[string]func(*query) (any, error){
		"state": answerState, "subtask": answerSubtask, "waiting": answerWaiting, "beliefs": answerBeliefs,
		"events": answerEvents, "timeline": answerTimeline, "source": answerSource,
	} {
		mux.HandleFunc("/api/"+name, func(w http.ResponseWriter, r *http.Request) {
			// The page asks for the state first, and then for the rest of that same moment.
			value, err := v.answer(r, name == "state", answer)
			respond(w, value, err)
		})
	}
}

// answer holds the lock only to work the answer out, so that a slow browser holds nothing up.
func (v *View) answer(r *http.Request, afresh bool, answer func(*query) (any, error)) (any, error) {
	v.mutex.Lock()
	defer v.mutex.Unlock()
	err := r.Context().Err()
	if err == nil && v.live && (afresh || v.runs == nil) {
		err = v.catchUp(r.Context())
	}
	if err != nil {
		return nil, err
	}
	q, err := v.newQuery(r.URL.Query())
	if err != nil {
		return nil, err
	}
	value, err := answer(q)
	return value, errors.Join(q.fault, err)
}

func (v *View) catchUp(ctx context.Context) error {
	ctx, cancel := context.WithTimeout(ctx, diskPatience)
	defer cancel()
	cycles := v.cycles.Load()
	j, err := v.open(ctx)
	if errors.Is(err, context.DeadlineExceeded) {
		return errors.New("the journal is slow to answer, so this is not the present")
	} else if err != nil {
		return err
	}
	if v.runs == nil {
		v.runs = []*run{{}}
	}
	v.runs[0].grow(j.Latest())
	v.behind = j.Latest().Last.Cycle < cycles
	return nil
}

func respond(w http.ResponseWriter, value any, err error) {
	var body []byte
	if err == nil {
		body, err = json.Marshal(value)
	}
	if err != nil {
		http.Error(w, err.Error(), http.StatusBadRequest)
		return
	}
	w.Header().Set("Content-Type", "application/json")
	_, _ = w.Write(body) // a browser that has gone needs no answer
}
