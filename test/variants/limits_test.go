package variants_test

import (
	"fmt"
	"strconv"
	"strings"
	"testing"

	"github.com/bdinode/bdinode/config"
	"github.com/bdinode/bdinode/internal/wiring"
)

func TestPayloadLimitsAreExactAndNamed(t *testing.T) {
	e := newEar(t)
	padded := func(size int) string { return `{"metres": 1}` + strings.Repeat(" ", size-len(`{"metres": 1}`)) }
	nested := func(depth int) string {
		return `{"metres": 1, "more": ` + strings.Repeat("[", depth-1) + strings.Repeat("]", depth-1) + "}"
	}
	for _, payload := range []string{padded(4 << 20), nested(64)} {
		if got := e.hears("range", payload); got != "seen(1)" {
			t.Errorf("a payload at a limit gives %q", got)
		}
	}
	for _, topic := range []string{"range", "result"} {
		e.refuses(topic, padded(4<<20+1), "larger than the limit of 4 MiB")
		e.refuses(topic, nested(65), "deeper than the limit of 64")
	}
	e.robot.Retain("range", padded(32<<20+1))
	contains(t, "a huge packet", e.await(wiring.LinkDown).Err.Error(), "limit of 32 MiB")
}

func TestFilesThatIncludeOthersForEverAreRefused(t *testing.T) {
	_, diags := config.Load([]string{"0"}, config.Options{ReadFile: func(path string) ([]byte, error) {
		n, err := strconv.Atoi(path)
		return fmt.Appendf(nil, "include: '%d'", n+1), err
	}})
	contains(t, "a chain of files", diags.String(), "at most 10,000 files")
}
