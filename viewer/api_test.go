package viewer_test

import (
	"io"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/bdinode/bdinode/cli"
	"github.com/bdinode/bdinode/internal/peertest"
)

func get(t testing.TB, url string) (status int, body string) {
	t.Helper()
	request, err := http.NewRequest(http.MethodGet, url, nil)
	must(t, err)
	request.Close = true
	response, err := http.DefaultClient.Do(request)
	must(t, err)
	defer response.Body.Close()
	data, err := io.ReadAll(response.Body)
	must(t, err)
	return response.StatusCode, string(data)
}

func waitFor(t testing.TB, url, text string) {
	t.Helper()
	peertest.Eventually(t, text+" at "+url, func() bool {
		_, body := get(t, url)
		return strings.Contains(body, text)
	})
}

func TestRunServesTheViewMetricsWhyAndHealth(t *testing.T) {
	agent := filepath.Join(t.TempDir(), "idle.yaml")
	must(t, os.WriteFile(agent, []byte("goals: {idle: {plans: [{steps: [wait: false]}]}}\ndesires: [{goal: idle}]\n"), 0o644))
	url := serve(t, "run", agent, "--listen", ":0")
	for path, text := range map[string]string{
		"": "<title>bdinode", "healthz": "ok", "metrics": "bdinode_", "api/state": `"agent":"idle`, "why?term=idle": "idle is pursued",
	} {
		waitFor(t, url+path, text)
	}
}

func TestWrongCalls(t *testing.T) {
	taken := strings.Trim(strings.TrimPrefix(busyWarehouse(t).server.URL(), "http:"), "/")
	for _, c := range []struct {
		args   []string
		status int
		says   string
	}{
		{[]string{"view"}, 2, "name one journal"},
		{[]string{"view", t.TempDir()}, 1, "cannot read the journal"},
		{[]string{"demo", "--listen", "robot"}, 2, `--listen: "robot" is not an address`},
		{[]string{"demo", "--listen", taken}, 1, "cannot listen on " + taken},
	} {
		var out strings.Builder
		if status := cli.Main(t.Context(), c.args, nil, &out, &out); status != c.status || !strings.Contains(out.String(), c.says) {
			t.Errorf("%v: status %d: %s", c.args, status, &out)
		}
	}
}

func TestBadQueriesAreRefusedByName(t *testing.T) {
	url := busyWarehouse(t).server.URL()
	for query, want := range map[string]string{
		"state?run=2": "no run 2", "state?at=NaN": "at: ", "state?cycle=-1": "cycle: ", "beliefs?offset=1e9": "offset: ",
		"timeline?from=0": "to: ", "source?file=../go.mod": "has no file",
	} {
		if status, body := get(t, url+"api/"+query); status != http.StatusBadRequest || !strings.Contains(body, want) {
			t.Errorf("%s: %d %s", query, status, body)
		}
	}
}
