//go:build install

package install_test

import (
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"github.com/bdinode/bdinode/internal/rostest"
)

func TestARelease(t *testing.T) {
	t.Parallel()
	repository, commit := snapshot(t)
	target := "linux-" + runtime.GOARCH
	if runtime.GOARCH == "arm" {
		target += "v7"
	}
	run(t, repository, []string{"NFPM=" + must(filepath.Abs(checkout+"/.tools/bin/nfpm"))}, "scripts/dist", target)
	dist := filepath.Join(t.TempDir(), "dist")
	if err := os.Rename(filepath.Join(repository, "dist"), dist); err != nil {
		t.Fatal(err)
	}
	if err := os.RemoveAll(repository); err != nil { // nothing that is installed may need it
		t.Fatal(err)
	}
	expect(t, run(t, dist, nil, "sha256sum", "--check", "SHA256SUMS"), ".deb: OK", ".tar.gz: OK")

	root := t.TempDir()
	dpkg(t, root, "--install", only(t, dist+"/*.deb"))
	binary := root + "/usr/bin/bdinode"
	expect(t, run(t, root, nil, binary, "version"), "\ncommit "+commit+"\n")

	t.Run("installed", func(t *testing.T) {
		for name, use := range map[string]func(*testing.T){
			"demo":       func(t *testing.T) { runsTheDemo(t, binary) },
			"MQTT":       func(t *testing.T) { runsAnMQTTAgent(t, binary) },
			"ROS":        func(t *testing.T) { runsAROSAgent(t, binary) },
			"roslaunch":  func(t *testing.T) { launchesBlocks(t, root+"/usr/share") },
			"completion": func(t *testing.T) { completes(t, root) },
			"examples": func(t *testing.T) {
				expect(t, run(t, root, nil, binary, "test", "usr/share/bdinode/examples"), ", 0 failed")
			},
			"modes":   func(t *testing.T) { isForEveryUser(t, root+"/usr") },
			"archive": func(t *testing.T) { unpacks(t, only(t, dist+"/*-"+target+".tar.gz"), commit) },
		} {
			t.Run(name, func(t *testing.T) {
				t.Parallel()
				use(t)
			})
		}
	})
	t.Run("unit", func(t *testing.T) { servesARobot(t, root) })

	dpkg(t, root, "--purge", "bdinode")
	if _, err := os.Stat(root + "/usr"); err == nil {
		t.Error("removing the package left some of it behind")
	}
	only(t, root+"/etc/bdinode/agent.yaml") // the user's own
}

func only(t *testing.T, pattern string) string {
	t.Helper()
	found := must(filepath.Glob(pattern))
	if len(found) != 1 {
		t.Fatalf("%s matches %v, and not one file", pattern, found)
	}
	return found[0]
}

// dpkg works on a root with a database of its own, so it needs no privileges.
func dpkg(t *testing.T, root string, args ...string) {
	t.Helper()
	if err := os.MkdirAll(root+"/var/lib/dpkg", 0o755); err != nil {
		t.Fatal(err)
	}
	run(t, root, nil, "dpkg", append([]string{"--root", root, "--log", root + "/var/dpkg.log", "--force-not-root", "--force-bad-path"}, args...)...)
}

func launchesBlocks(t *testing.T, packagePath string) {
	master := rostest.NewMaster(t)
	cmd := master.Command(t, "roslaunch", "-p", master.Port(), "--skip-log-check", "bdinode", "blocks.launch", "sim_args:=--action-time=20ms")
	cmd.Dir, cmd.Env = t.TempDir(), append(cmd.Env, "ROS_PACKAGE_PATH="+packagePath)
	launch := rostest.Start(t, cmd)
	t.Cleanup(func() { // its children have sessions of their own, so only it can end them
		launch.Signal(os.Interrupt)
		launch.Wait()
	})
	launch.Says(":b3,b2,b1")
	interrupt(t, launch)
	launch.Says("the tower stands;")
}

func completes(t *testing.T, root string) {
	const library = "/usr/share/bash-completion/bash_completion"
	if _, err := os.Stat(library); err != nil {
		t.Fatalf("install the package bash-completion: %v", err)
	}
	const script = `. ` + library + ` && . usr/share/bash-completion/completions/bdinode &&
		COMP_LINE='bdinode sche' COMP_POINT=12 COMP_WORDS=(bdinode sche) COMP_CWORD=1 && __start_bdinode; echo "${COMPREPLY[@]}"`
	if got := run(t, root, []string{"PATH=" + root + "/usr/bin:" + os.Getenv("PATH")}, "bash", "-c", script); got != "schema" {
		t.Errorf("bash completes sche to %q", got)
	}
	expect(t, string(must(os.ReadFile(root+"/usr/share/zsh/vendor-completions/_bdinode"))), "#compdef bdinode")
	expect(t, string(must(os.ReadFile(root+"/usr/share/fish/vendor_completions.d/bdinode.fish"))), "complete -c bdinode")
}

// isForEveryUser also finds links that lead nowhere.
func isForEveryUser(t *testing.T, folder string) {
	err := filepath.WalkDir(folder, func(path string, _ fs.DirEntry, _ error) error {
		info, err := os.Stat(path)
		if err == nil && info.Mode().Perm() != 0o755 && (info.Mode().Perm() != 0o644 || info.IsDir()) {
			t.Errorf("%s has the mode %s", path, info.Mode())
		}
		return err
	})
	if err != nil {
		t.Error(err)
	}
}

func unpacks(t *testing.T, archive, commit string) {
	folder := t.TempDir()
	run(t, folder, nil, "tar", "-xzf", archive)
	unpacked := filepath.Join(folder, strings.TrimSuffix(filepath.Base(archive), ".tar.gz"))
	expect(t, run(t, folder, nil, unpacked+"/bdinode", "version"), "\ncommit "+commit+"\n")
	launchesBlocks(t, unpacked)
}
