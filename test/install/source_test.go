//go:build install

// Package install_test installs bdinode in the ways that the manual gives, and uses it away from the checkout.
package install_test

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"go.uber.org/goleak"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

const checkout = "../.."

// run runs a program to its end, and returns its standard output.
func run(t *testing.T, folder string, env []string, program string, args ...string) string {
	t.Helper()
	var stderr strings.Builder
	cmd := exec.CommandContext(t.Context(), program, args...)
	cmd.Dir, cmd.Stderr = folder, &stderr
	cmd.Env = append(cmd.Environ(), env...)
	stdout, err := cmd.Output()
	if err != nil {
		t.Fatalf("%s: %v\n%s%s", cmd, err, stdout, &stderr)
	}
	return strings.TrimSpace(string(stdout))
}

func expect(t *testing.T, text string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(text, part) {
			t.Errorf("no %q in:\n%s", part, text)
		}
	}
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// snapshot makes a repository whose one commit is the working tree, so that what is not yet committed is tested too.
func snapshot(t *testing.T) (repository, commit string) {
	t.Helper()
	repository = filepath.Join(t.TempDir(), "a repository")
	env := []string{
		"GIT_CONFIG_GLOBAL=" + os.DevNull, "GIT_AUTHOR_NAME=test", "GIT_AUTHOR_EMAIL=test@example.invalid",
		"GIT_COMMITTER_NAME=test", "GIT_COMMITTER_EMAIL=test@example.invalid",
		// The same tree is then the same version, which the build cache knows.
		"GIT_AUTHOR_DATE=2026-01-01T00:00:00Z", "GIT_COMMITTER_DATE=2026-01-01T00:00:00Z",
	}
	run(t, "", env, "git", "init", "--quiet", repository)
	run(t, repository, env, "git", "--work-tree", must(filepath.Abs(checkout)), "add", "--all")
	run(t, repository, env, "git", "commit", "--quiet", "--message", "Snapshot")
	run(t, repository, env, "git", "checkout", "--quiet", ".")
	return repository, run(t, repository, env, "git", "rev-parse", "HEAD")
}
