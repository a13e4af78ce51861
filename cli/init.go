package cli

import (
	"fmt"
	"regexp"
	"strings"

	"github.com/spf13/cobra"

	"github.com/bdinode/bdinode/internal/starter"
)

// starterTransport is a transport that `init` has wiring for.
type starterTransport struct {
	name, title string
	needs       string // what must run before the node
	robot       string // commands that stand in for the robot
}

// The first is the default.
var starterTransports = []starterTransport{
	{"mqtt", "MQTT", "a broker on localhost, such as mosquitto", `
  mosquitto_pub -t docks/a -m free
  mosquitto_pub -t docks/b -m free
  mosquitto_pub -t robot1/battery -m '{"percent": 15}'
  mosquitto_pub -t docks/a -m taken
`},
	{"ros", "ROS 1", "a master, such as roscore's", `
  rostopic echo /robot1/command &
  rostopic pub -1 /docks/free std_msgs/String a
  rostopic pub -1 /docks/free std_msgs/String b
  rostopic pub -1 /robot1/battery std_msgs/Float32 15
  rostopic pub -1 /docks/taken std_msgs/String a
`},
	{"ros2", "ROS 2", "rosbridge on localhost:9090", `
  ros2 topic echo /robot1/command std_msgs/msg/String &
  ros2 topic pub -1 /docks/free std_msgs/msg/String 'data: a'
  ros2 topic pub -1 /docks/free std_msgs/msg/String 'data: b'
  ros2 topic pub -1 /robot1/battery std_msgs/msg/Float32 'data: 15'
  ros2 topic pub -1 /docks/taken std_msgs/msg/String 'data: a'
`},
}

func newInitCommand() *cobra.Command {
	chosen := make([]bool, len(starterTransports))
	cmd := &cobra.Command{
		Use:   "init [--mqtt|--ros|--ros2] FOLDER",
		Short: "Write a small agent to start from, with its wiring and tests",
		Long: `Write a small agent into the folder, with its tests, its wiring (for MQTT, unless
a flag says otherwise) and the schema for editors. No file is ever overwritten.`,
		Example: "  bdinode init my-robot\n  bdinode init --ros .",
		RunE: func(cmd *cobra.Command, args []string) error {
			if len(args) != 1 || args[0] == "" {
				return wrongCall("name one folder, or . for this one")
			}
			transport, err := chosenTransport(chosen)
			if err != nil {
				return err
			}
			written, err := starter.Write(args[0], transport.name)
			if err != nil {
				return err
			}
			_, err = fmt.Fprintf(cmd.OutOrStdout(), "Wrote:\n  %s\n\n%s", strings.Join(written, "\n  "), transport.nextCommands(args[0]))
			return err
		},
	}
	for i, transport := range starterTransports {
		cmd.Flags().BoolVar(&chosen[i], transport.name, false, "wire the agent to "+transport.title)
	}
	return cmd
}

func chosenTransport(chosen []bool) (starterTransport, error) {
	transport, found := starterTransports[0], false
	for i, other := range starterTransports {
		if chosen[i] && found {
			return transport, wrongCall("choose --%s or --%s, not both", transport.name, other.name)
		} else if chosen[i] {
			transport, found = other, true
		}
	}
	return transport, nil
}

func (t starterTransport) nextCommands(folder string) string {
	return fmt.Sprintf(`Check and test it:
  cd %[1]s
  bdinode check agent.yaml %[2]s.yaml
  bdinode test --coverage agent.yaml
  bdinode explore agent.yaml

Run it, with %[3]s:
  bdinode run agent.yaml %[2]s.yaml

Play the robot from another terminal. The agent sets off for dock a, and turns to b when a is taken:%[4]s`,
		shellPath(folder), t.name, t.needs, t.robot)
}

var plainPath = regexp.MustCompile(`^[\w./-]+$`)

// shellPath writes a path so that a shell takes it as one.
func shellPath(path string) string {
	if strings.HasPrefix(path, "-") {
		path = "./" + path
	}
	if plainPath.MatchString(path) {
		return path
	}
	return "'" + strings.ReplaceAll(path, "'", `'\''`) + "'"
}
