package lockstep

import (
	"bufio"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/bdinode/bdinode/bdi"
	"github.com/bdinode/bdinode/config"
	"github.com/bdinode/bdinode/internal/plan"
)

const agent = `
percepts: {aim: {fields: [x]}, pulse: {expires: 100ms}, pair: {key: [a, b]}}
memory: {note: {}}
actions: {steer(X): {uses: base, replace: true}}
goals: {follow: {plans: [{when: aim(X), steps: [do: steer(X)]}]}}
desires: [goal: follow]`

func load(t testing.TB) *config.Loaded {
	t.Helper()
	loaded, diags := config.Load([]string{"a.yaml"}, config.Options{FS: fstest.MapFS{"a.yaml": {Data: []byte(agent)}}})
	if err := diags.Err(); err != nil {
		t.Fatal(err)
	}
	return loaded
}

func serve(t testing.TB, in io.Reader) (replies []string) {
	t.Helper()
	loaded := load(t)
	var out strings.Builder
	if err := Serve(bdi.New(loaded.Agent, bdi.Options{}), loaded.Query, in, &out); err != nil {
		t.Fatal(err)
	}
	for reply := range strings.Lines(out.String()) {
		if !json.Valid([]byte(reply)) {
			t.Fatalf("not JSON: %s", reply)
		}
		replies = append(replies, reply)
	}
	return replies
}

// talk takes pairs of a line and a part of its reply.
func talk(t *testing.T, pairs ...string) {
	t.Helper()
	var lines []string
	for i := 0; i < len(pairs); i += 2 {
		lines = append(lines, pairs[i])
	}
	replies := serve(t, strings.NewReader(strings.Join(lines, "\n")))
	if len(replies) != len(lines) {
		t.Fatalf("%d replies to %d lines", len(replies), len(lines))
	}
	for i, reply := range replies {
		if want := pairs[2*i+1]; !strings.Contains(reply, want) {
			t.Errorf("%.200s\ngot  %swant %s", lines[i], reply, want)
		}
	}
}

func TestABadLineChangesNothing(t *testing.T) {
	for _, fault := range []string{
		`"remove": [["nothing"]]`, `"remove": [["aim", 1, 2]]`, `"remove": [["note"]]`, `"ask": ["nothing(1)"]`, `"ask": ["aim("]`,
		`"ask": ["X > 1"]`, `"outcomes": [{"id": 1, "status": "done"}]`, `"other": 1`,
	} {
		talk(t, `{"at": 9, "shutdown": true, "add": [["pulse"]], `+fault+`}`, `{"error":`,
			`{"at": 1, "add": [["aim", 1]], "ask": ["pulse"]}`, `"action":["steer",1]}]`, `{"ask": ["pulse"]}`, `"answers":[false]`)
	}
	talk(t, `{"add": [["pulse"], ["aim"]]}`, `{"error":`, `{"add": [["pulse"], ["note"]]}`, `{"error":`,
		`{"at": -1}`, `{"error":"at:`, `{"at": 1e300}`, `{"error":"at:`, `{"ask": ["pulse"]}`, `{"at":0,"commands":[],"events":[],"answers":[false],"wake":null}`)
}

func TestCommands(t *testing.T) {
	talk(t,
		`{"add": [["aim", 9007199254740993]]}`, `"commands":[{"op":"start","id":1,"action":["steer",9007199254740993]}]`,
		`{"add": [["aim", 1e999]]}`, `"commands":[{"op":"start","id":2,"action":["steer","Infinity"],"replaces":1}]`,
		`{"remove": [["aim"]]}`, `"commands":[{"op":"cancel","id":2,"action":["steer","Infinity"]}]`,
		`{"outcomes": [{"id": 1, "status": "succeeded"}]}`, `"commands":[],"events":[],"answers":[],"wake":2}`)
}

func TestRemoveTakesLeadingArguments(t *testing.T) {
	talk(t, `{"add": [["pair", 1, 1], ["pair", 1, 2], ["pair", 2, 1]]}`, `"at":0`,
		`{"remove": [["pair", 1]], "ask": ["pair(1, _)", "pair(2, 1)"]}`, `"answers":[false,true]`)
}

func TestTimeComesBackAsItWasSent(t *testing.T) {
	talk(t, `{"at": 0.30000000000000004}`, `{"at":0.30000000000000004,`, `{}`, `{"at":0.30000000000000004,`)
}

func TestAWakeThatIsSentBackReachesItsTimer(t *testing.T) {
	for i := range 20 {
		first := fmt.Sprintf(`{"at": 1700000000.%03d, "add": [["pulse"]]}`, i*37)
		var reply struct{ Wake float64 }
		if err := json.Unmarshal([]byte(serve(t, strings.NewReader(first))[0]), &reply); err != nil {
			t.Fatal(err)
		}
		talk(t, first, `"wake":1700000000.`, fmt.Sprintf(`{"at": %v, "ask": ["pulse"]}`, reply.Wake), `"answers":[false],"wake":null`)
	}
}

func TestLinesAsAnySystemWritesThem(t *testing.T) {
	talk(t, "\uFEFF{\"at\": 1}\r", `{"at":1,`, "\r", `{"error":`, `{"at": 2`+strings.Repeat(" ", 200_000)+`}`, `{"at":2,`, `{"at": 3}`, `{"at":3,`)
}

type spaces struct{}

func (spaces) Read(p []byte) (int, error) { return copy(p, strings.Repeat(" ", len(p))), nil }

func TestALinePastTheLimitIsSkippedWhole(t *testing.T) {
	in := bufio.NewReaderSize(io.MultiReader(io.LimitReader(spaces{}, MaxLineBytes), strings.NewReader("{}\nnext")), 1<<20)
	if _, err := readLine(in); !errors.Is(err, errLineTooLong) {
		t.Errorf("got %v", err)
	}
	if line, err := readLine(in); err != nil || string(line) != "next" {
		t.Errorf("then got %q, %v", line, err)
	}
}

func TestQuestionsAreParsedOnceAndFewAreKept(t *testing.T) {
	parsed := 0
	s := session{queries: map[string]*plan.Query{}, parse: func(string) (*plan.Query, error) { parsed++; return &plan.Query{}, nil }}
	for i := range 6 * maxKeptQueries {
		if _, err := s.query(fmt.Sprint(i / 2)); err != nil || len(s.queries) > maxKeptQueries {
			t.Fatalf("%d are kept, %v", len(s.queries), err)
		}
	}
	if parsed != 3*maxKeptQueries {
		t.Errorf("%d were parsed, want %d", parsed, 3*maxKeptQueries)
	}
}

func BenchmarkLine(b *testing.B) {
	loaded := load(b)
	in := strings.NewReader(strings.Repeat(`{"at": 1.5, "add": [["pair", 1, 2]], "ask": ["pair(1, X), X > 1"]}`+"\n", b.N))
	b.ReportAllocs()
	b.ResetTimer()
	if err := Serve(bdi.New(loaded.Agent, bdi.Options{}), loaded.Query, in, io.Discard); err != nil {
		b.Fatal(err)
	}
}
