package lockstep

import (
	"encoding/json"
	"fmt"
	"strings"
	"testing"
)

const fullLine = `{"at": 1.5, "remove": [["free", 1], ["holding"]], "add": [["id", 18446744073709551615, -9007199254740993, {"a": [true]}]],
 "outcomes": [{"id": 1, "status": "failed", "values": [7], "reason": "stuck"}], "ask": ["battery(L), L > 20"], "shutdown": true}`

func TestEveryKeyIsRead(t *testing.T) {
	r, err := parseRequest([]byte(fullLine))
	if err != nil {
		t.Fatal(err)
	}
	got := fmt.Sprint(r.at, r.input.Remove, r.input.Add, r.input.Outcomes, r.ask, r.input.Shutdown)
	want := "1.5 [free(1) holding] [id(18446744073709551615, -9007199254740993, {a: [true]})] [{1 failed [7] stuck false}] [battery(L), L > 20] true"
	if got != want {
		t.Errorf("got  %s\nwant %s", got, want)
	}
}

func TestNullLeavesAKeyOut(t *testing.T) {
	r, err := parseRequest([]byte(`{"at": null, "add": null, "remove": null, "outcomes": null, "ask": null, "shutdown": null}`))
	if err != nil || !r.at.IsZero() || r.input.Shutdown || len(r.input.Add)+len(r.input.Remove)+len(r.input.Outcomes)+len(r.ask) > 0 {
		t.Errorf("got %+v, %v", r, err)
	}
}

var badLines = map[string]string{
	"\n":                        "must be a JSON object",
	`null`:                      "must be a JSON object",
	`[]`:                        "must be a JSON object",
	`hello`:                     "not valid JSON",
	`{"at": 1`:                  "ends too soon",
	`{"at": 1,}`:                "not valid JSON",
	`{"at" 1}`:                  "not valid JSON",
	`{"at": 1]`:                 "not valid JSON",
	`{} {}`:                     "goes on after",
	"{\"ask\": [\"\xff\"]}":     "not UTF-8",
	`{"ad": []}`:                `unknown key "ad"`,
	`{"At": 1}`:                 `unknown key "At"`,
	`{"other": null}`:           `unknown key "other"`,
	`{"add": [], "add": []}`:    `"add" is repeated`,
	`{"at": "1s"}`:              "at: expected a number of seconds",
	`{"shutdown": 1}`:           "shutdown: expected true or false",
	`{"ask": "job"}`:            "ask: expected a list",
	`{"ask": [1]}`:              "ask: item 1: expected text",
	`{"add": {}}`:               "add: expected a list of terms",
	`{"add": ["free", 1]}`:      "add: item 1: a term is a list",
	`{"add": [["a"], []]}`:      "add: item 2: a term is a list",
	`{"add": [[1]]}`:            "a term is a list",
	`{"add": [["a", null]]}`:    "null is no value",
	`{"add": [["a", [null]]]}`:  "null is no value",
	`{"remove": [["a", null]]}`: "null is no value",

	`{"outcomes": {}}`:                            "outcomes: expected a list",
	`{"outcomes": [1]}`:                           "an outcome must be a JSON object",
	`{"outcomes": [{"id": 1}]}`:                   "needs an id and a status",
	`{"outcomes": [{"status": "failed"}]}`:        "needs an id and a status",
	`{"outcomes": [{"id": 0}]}`:                   "id: expected a whole number from 1",
	`{"outcomes": [{"id": 1.5}]}`:                 "id: expected a whole number from 1",
	`{"outcomes": [{"id": 1, "status": "done"}]}`: "status: expected succeeded, failed or stopped",
	`{"outcomes": [{"id": 1, "value": 1}]}`:       `did you mean "values"`,
	`{"outcomes": [{"id": 1, "values": 1}]}`:      "values: expected a list",
	`{"outcomes": [{"id": 1, "values": [null]}]}`: "null is no value",
	`{"outcomes": [{"id": 1, "reason": 1}]}`:      "reason: expected text",
}

func TestBadLinesNameTheirFault(t *testing.T) {
	for line, want := range badLines {
		if _, err := parseRequest([]byte(line)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", line, err, want)
		}
	}
	if _, err := parseRequest([]byte(`{"add": ` + strings.Repeat("[", 1_000_000))); err == nil {
		t.Error("endless nesting was taken")
	}
}

func FuzzParseRequest(f *testing.F) {
	f.Add([]byte(fullLine))
	for line := range badLines {
		f.Add([]byte(line))
	}
	f.Fuzz(func(t *testing.T, line []byte) {
		_, err := parseRequest(line)
		if err == nil && !json.Valid(line) {
			t.Fatalf("took %q, which is not JSON", line)
		}
		if err == nil {
			return
		}
		if reply := appendError(nil, err); !json.Valid(reply) || strings.Count(string(reply), "\n") != 1 {
			t.Fatalf("the reply is not one line of JSON: %q", reply)
		}
	})
}
