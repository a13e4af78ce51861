// Package variants_test checks that files and payloads, as people really write
// them, give the same result as clean ones or an error that names the cause.
package variants_test

import (
	"strings"
	"testing"

	"go.uber.org/goleak"

	"github.com/bdinode/bdinode/bridge/mqtt"
	"github.com/bdinode/bdinode/config"
	"github.com/bdinode/bdinode/internal/source"
	"github.com/bdinode/bdinode/internal/wiring"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

func load(text string, set map[string]string) (*config.Loaded, *source.Diagnostics) {
	return config.Load([]string{"a.yaml"}, config.Options{
		Dialects: []*wiring.Dialect{mqtt.Dialect()}, Set: set,
		ReadFile: func(string) ([]byte, error) { return []byte(text), nil },
	})
}

func mustLoad(t *testing.T, text string) *config.Loaded {
	t.Helper()
	loaded, diags := load(text, nil)
	if loaded == nil {
		t.Fatal(diags)
	}
	return loaded
}

func contains(t *testing.T, what, got, want string) {
	t.Helper()
	if !strings.Contains(got, want) {
		t.Errorf("%.60q gives %.300q, want %q", what, got, want)
	}
}
