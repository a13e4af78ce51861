package cli

import (
	"fmt"
	"regexp"
	"runtime"
	"runtime/debug"

	"github.com/spf13/cobra"
)

func newVersionCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "version",
		Short: "Print the version, and the commit that it was built from",
		Args:  cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			_, err := fmt.Fprintf(cmd.OutOrStdout(), "bdinode version %s\ncommit %s\nbuilt with %s for %s/%s\n",
				version(), describeCommit(buildInfo()), runtime.Version(), runtime.GOOS, runtime.GOARCH)
			return err
		},
	}
}

func buildInfo() *debug.BuildInfo {
	if info, ok := debug.ReadBuildInfo(); ok {
		return info
	}
	return &debug.BuildInfo{}
}

func version() string {
	if stamped := buildInfo().Main.Version; stamped != "" {
		return stamped
	}
	return "(devel)"
}

// pseudoVersion matches the version that Go makes up for a commit with no tag.
var pseudoVersion = regexp.MustCompile(`[-.]\d{14}-([0-9a-f]{12})$`)

// describeCommit goes by Go's stamp of the checkout, or else by the version, which is all that `go install` leaves.
func describeCommit(info *debug.BuildInfo) string {
	stamp := map[string]string{}
	for _, setting := range info.Settings {
		stamp[setting.Key] = setting.Value
	}
	switch pseudo := pseudoVersion.FindStringSubmatch(info.Main.Version); {
	case stamp["vcs.modified"] == "true":
		return stamp["vcs.revision"] + ", with changes that were not committed"
	case stamp["vcs.revision"] != "":
		return stamp["vcs.revision"]
	case pseudo != nil:
		return pseudo[1]
	case info.Main.Version != "" && info.Main.Version != "(devel)":
		return "tagged " + info.Main.Version
	}
	return "unknown: build it in a git checkout, with -buildvcs=true"
}
