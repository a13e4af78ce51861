package cli

import (
	"runtime/debug"
	"testing"
)

// test/install holds this for real builds.
func TestTheCommitIsNamedHoweverTheProgramWasBuilt(t *testing.T) {
	const commit = "0123456789abcdef0123456789abcdef01234567"
	stamp := func(modified string) []debug.BuildSetting {
		return []debug.BuildSetting{{Key: "vcs.revision", Value: commit}, {Key: "vcs.modified", Value: modified}}
	}
	for _, build := range []struct {
		version string
		stamp   []debug.BuildSetting
		want    string
	}{
		{"v1.2.0", stamp("false"), commit},
		{"v1.2.0+dirty", stamp("true"), commit + ", with changes that were not committed"},
		{"v0.0.0-20260102030405-0123456789ab", nil, "0123456789ab"},
		{"v1.2.1-0.20260102030405-0123456789ab", nil, "0123456789ab"},
		{"v1.2.0-rc.1.0.20260102030405-0123456789ab", nil, "0123456789ab"},
		{"v1.2.0-rc.1", nil, "tagged v1.2.0-rc.1"},
		{"(devel)", nil, "unknown: build it in a git checkout, with -buildvcs=true"},
	} {
		if got := describeCommit(&debug.BuildInfo{Main: debug.Module{Version: build.version}, Settings: build.stamp}); got != build.want {
			t.Errorf("%s: got %q, want %q", build.version, got, build.want)
		}
	}
}
