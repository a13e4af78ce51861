package manual

import "regexp"

// way says what becomes of the commands that it fits. With no more than that, they run to their end.
type way struct {
	page string // if it is for one page only
	fits string // a pattern for the start of a command

	whyNot string // it is not run: the reason, or the test that runs it

	ready        string // it is a server, and is up when its output has this pattern
	aside        bool   // it takes a while, and the page goes on meanwhile
	env          string // for a server
	changesShell bool
	instead      string // what is run in its place
}

// standIns are the files in testdata that play those which pages take the reader to have.
var standIns = map[string]string{
	"agent.yaml": "arm.yaml", "arm.yaml": "arm.yaml", "mqtt.yaml": "arm.mqtt.yaml", "arm.mqtt.yaml": "arm.mqtt.yaml",
}

// ways is searched from the top.
var ways = []way{
	{fits: `(sudo )?apt(-get)? `, whyNot: "it changes the machine; scripts/peers installs these packages"},
	{page: "docs/install.md", fits: `(sudo|journalctl) `, whyNot: "it changes the machine; test/install runs the unit's commands"},
	{fits: `go install `, whyNot: "test/install runs it"},
	{fits: `mosquitto$`, whyNot: "each page has a broker already"},
	{fits: `ros2 launch `, whyNot: "it needs ROS 2; test/ros2 runs its agent against a scripted rosbridge"},
	{page: "docs/vda5050.md", fits: ``, whyNot: "test/vda5050 plays this scene, with the vehicle's clock sped up"},
	{fits: `bdinode experiment `, whyNot: "it takes minutes; experiment runs a sample"},
	{fits: `make `, whyNot: "it builds or runs the suite that this test is a part of"},
	{fits: `go test `, whyNot: "it is a longer run of a test or benchmark of the suite"},
	{page: "docs/journal.md", fits: `bdinode (why |replay .* --against )`,
		whyNot: "it asks about an incident of the reader's; cli/testdata and test/e2e run these on journals of their own"},
	{page: "docs/viewer.md", fits: `bdinode run `, ready: `s start `, env: "BDINODE_JOURNAL=robot.journal"},

	{fits: `(export|cd) `, changesShell: true},
	{fits: `go build \./cmd/bdinode$`, instead: `ln -s "$BINARY" .`}, // the test has just built it
	{fits: `go run \./cmd/bdinode demo$`, instead: "bdinode demo", aside: true},

	{fits: `bdinode (check|test|init|explore|schema|version|completion|help|why|replay)\b`},
	{fits: `bdinode (view|demo.* --listen)`, ready: `http://`},
	{fits: `bdinode demo patrol`, whyNot: "it lasts 24 seconds; cli/demo_patrol_test.go runs it faster"},
	{fits: `bdinode demo\b`, aside: true},
	{fits: `bdinode sim \w+ --lock-step`},
	{fits: `bdinode sim `, ready: `.`},
	{fits: `bdinode run examples/(blocks|patrol)/`, ready: `s start `},
	{fits: `bdinode run examples/warehouse/`, ready: `waiting for .*state`}, // examples_test.go plays its robot
	{fits: `bdinode run `, ready: `s ready\b`},

	{fits: `sh examples/tutorial/robot\.sh$`, ready: `ready`},
	{fits: `mosquitto_pub `},
	{fits: `roslaunch bdinode delivery\.launch$`, ready: `s start `, instead: "roslaunch bdinode delivery.launch sim_args:=--speed=10"},
	{fits: `roslaunch bdinode `, ready: `s start `},
	{fits: `(rostopic (pub -1|echo -n 1)|rosnode info) `},
}

var (
	chained = regexp.MustCompile("[;&|`]|\\$\\(")
	quoted  = regexp.MustCompile(`'[^']*'`)
	// address finds whatever could lead a command to a server that is not its page's own.
	address    = regexp.MustCompile(`://|:\d{4}|\s-[hpL]\s|--(host|port|url|mqtt-broker|rosbridge|config)\b`)
	ownAddress = regexp.MustCompile(`(--mqtt-broker )?tcp://localhost:1883|(--rosbridge )?ws://localhost:9090|http://localhost:4318|` +
		`--listen :8080|http://(localhost|127\.0\.0\.1):8080`)
)

// wayOf returns nil for a command that nothing here provides for.
func wayOf(p page, c command) *way {
	for _, w := range ways {
		if w.page != "" && w.page != p.path || !regexp.MustCompile(`^(?:`+w.fits+`)`).MatchString(c.text) {
			continue
		}
		strays := chained.MatchString(quoted.ReplaceAllString(c.text, "")) || address.MatchString(ownAddress.ReplaceAllString(c.text, ""))
		if w.whyNot != "" || w.instead != "" || !strays {
			return &w
		}
	}
	return nil
}
