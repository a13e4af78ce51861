package ros_test

import (
	"os"
	"path/filepath"
	"regexp"
	"testing"
)

// namedListing matches the manual's listings that say which file they are.
var namedListing = regexp.MustCompile("(?s)```\\w+\n((?:# |<launch>\n *<!-- )(patrol[\\w.]+).*?)```")

func TestTheManualsOwnRobotRuns(t *testing.T) {
	manual, err := os.ReadFile("../../docs/ros.md")
	if err != nil {
		t.Fatal(err)
	}
	dir := t.TempDir()
	for _, listing := range namedListing.FindAllStringSubmatch(string(manual), -1) {
		write(t, filepath.Join(dir, listing[2]), listing[1])
	}
	master, launch := roslaunch(t, filepath.Join(dir, "patrol.launch"))
	launch.Says("process[patrol-")
	// That is low only by the launch file's parameter.
	robot := bdinode(t, master, "sim", "delivery", "--ros", "--charge=0.25", "--speed=10")
	launch.Says("adopted dock", "adopted patrol", "start go(2, 2)")
	robot.Says("arrived at (0.00, 0.00)", "arrived at (2.00, 0.00)")
	ctrlC(t, launch)
	stop(t, robot)
}
