package cli

import (
	"fmt"
	"io"
	"strings"
	"sync"
	"time"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/bdinode/bdinode/config"
)

func newSimCommand() *cobra.Command {
	cmd := &cobra.Command{Use: "sim", Short: "Run a simulated robot for an agent to drive"}
	cmd.AddCommand(newSimBlocksCommand(), newSimDeliveryCommand(), newSimPatrolCommand())
	return cmd
}

// addBrokerFlags gives cmd those of the node's settings that say how to reach
// a broker, and returns the set to load them from.
func addBrokerFlags(cmd *cobra.Command) *pflag.FlagSet {
	settings := config.SettingFlags()
	settings.VisitAll(func(flag *pflag.Flag) {
		if flag.Name == "config" || strings.HasPrefix(flag.Name, "mqtt-") {
			cmd.Flags().AddFlag(flag)
		}
	})
	return settings
}

// simLog writes timed lines, from any goroutine.
type simLog struct {
	mu    sync.Mutex
	out   io.Writer
	began time.Time
}

func (l *simLog) note(text string) {
	l.mu.Lock()
	defer l.mu.Unlock()
	_, _ = fmt.Fprintf(l.out, "%.2fs %s\n", time.Since(l.began).Seconds(), text)
}
