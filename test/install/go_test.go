//go:build install

package install_test

import (
	"net/url"
	"path/filepath"
	"testing"
)

const module = "github.com/bdinode/bdinode"

func TestGoInstallFromAGitURL(t *testing.T) {
	t.Parallel()
	repository, commit := snapshot(t)
	// The module cache then has all that is needed, and serves it as a proxy.
	run(t, repository, nil, "go", "mod", "download")
	run(t, repository, nil, "go", "mod", "graph")
	proxy := filepath.Join(run(t, "", nil, "go", "env", "GOMODCACHE"), "cache", "download")

	bin := t.TempDir()
	run(t, t.TempDir(), []string{
		"GOBIN=" + bin, "GOMODCACHE=" + t.TempDir(), "GOPROXY=" + fileURL(proxy), "GONOPROXY=" + module, "GOSUMDB=off",
		"GOFLAGS=-modcacherw -trimpath", "CGO_ENABLED=0", // as scripts/dist, whose compiled packages it can then use
		"GIT_ALLOW_PROTOCOL=file", "GIT_CONFIG_COUNT=1",
		"GIT_CONFIG_KEY_0=url." + fileURL(repository) + ".insteadOf", "GIT_CONFIG_VALUE_0=https://" + module,
	}, "go", "install", module+"/cmd/bdinode@latest")

	binary := filepath.Join(bin, "bdinode")
	expect(t, run(t, bin, nil, binary, "version"), "\ncommit "+commit[:12]+"\n")
	runsTheDemo(t, binary)
	runsAnMQTTAgent(t, binary)
}

func fileURL(path string) string { return (&url.URL{Scheme: "file", Path: path}).String() }
