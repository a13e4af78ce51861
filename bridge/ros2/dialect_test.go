package ros2

import (
	"strings"
	"testing"
)

func TestCheck(t *testing.T) {
	const job = `actions: {go: {action: {name: job, type: job_msgs/action/Job}}}`
	percept := func(keys string) string { return `percepts: {topic: t, believe: seen(msg), ` + keys + `}` }
	sends := func(keys string) string { return `actions: {go: {start: {topic: t, ` + keys + `}}}` }
	typed := func(payload string) string { return sends(`type: job_msgs/JobResult, payload: ` + payload) }
	t.Setenv("AMENT_PREFIX_PATH", "/nowhere::testdata")
	for _, c := range []struct{ section, want string }{
		{typed(`{header: {frame_id: map}, tag: a, few: [1], pair: [a, b], span: 1.5, level: 255}`), ""},
		{`actions: {go: {action: {name: job, type: job_msgs/Job, payload: {speed: 1}}, result: {failed: msg.outcome.span > 1}}}`, ""},
		{job + `, percepts: {topic: job/_action/feedback, type: job_msgs/action/Job_FeedbackMessage, believe: seen(msg.feedback.step)}`, ""},
		{`actions: {ask: {service: {name: ~/ask, type: job_msgs/srv/Ask}, result: {succeeded: msg.success}}}`, ""},
		{typed(`{tagg: a}`), `did you mean "tag"`},
		{typed(`{level: 256}`), "256 does not fit"},
		{typed(`{pair: [a]}`), "exactly 2 items"},
		{typed(`{span: {sec: 1, nanosec: "${call.seq}"}, header: {stamp: {sec: 0}}}`), ""},
		{typed(`{span: {secs: 1}}`), `duration has no field "secs"; it has sec, nanosec`},
		{typed(`{span: {sec: 1.5}}`), "1.5 does not fit int32"},
		{typed(`{span: [1, 2]}`), "duration takes a number"},
		{typed(`{span: "${params.span}"}`), ""},
		{typed(`{header: "${params.span}"}`), `std_msgs/Header has no field`},
		{`actions: {ask: {service: {name: ask, type: job_msgs/Ask, payload: {x: 1}}}}`, `job_msgs/Ask_Request has no field "x"`},
		{job + `, percepts: {topic: job/_action/feedback, type: job_msgs/action/Job_FeedbackMessage, believe: seen(msg.feedback.stop)}`, `did you mean "step"`},
		{job + `, percepts: {topic: job/_action/feedback, type: job_msgs/JobResult, believe: seen(msg)}`, "has the type job_msgs/action/Job_FeedbackMessage"},
		{percept(`type: job_msgs/action/Job_FeedbackMessage`), "only of this section's own goals"},
		{percept(`type: job_msgs/msg/JobResul`), `did you mean "job_msgs/msg/JobResult"`},
		{percept(`type: job_msgs/srv/Ask`), "such as job_msgs/msg/Name"},
		{percept(`type: String`), "not the name of a type"},
		{percept(`type: job_msgs/Broken`), "Broken.msg:2"},
		{percept(`type: other_msgs/Thing`), "warning: the fields of other_msgs/msg/Thing are not checked"},
		{percept(`type: job_msgs/Partial`), "no definition of its part missing_msgs/Part"},
		{percept(`type: a/B`) + ", " + sends(`type: a/C, payload: {}`), "cannot have two"},
		{sends(`type: a/B, payload: hello`), "a payload is a record"},
		{`percepts: {topic: a//b, type: a/B, believe: seen(msg)}`, "not a ROS 2 name"},
		{percept(`type: a/B, qos: 1`), "qos is a map"},
		{percept(`type: a/B, qos: {reliabiliti: reliable}`), `did you mean "reliability"`},
		{percept(`type: a/B, qos: {reliability: sure}`), "reliable or best_effort"},
		{percept(`type: a/B, qos: {depth: 0}`), "depth is a whole number"},
		{sends(`type: a/B, payload: {}, qos: {durability: transient_local}`), "latch: true"},
		{`percepts: [{topic: t, type: a/B, add: seen(1), qos: {depth: 1}}, {topic: t, type: a/B, add: seen(1), qos: {depth: 2}}]`, "another qos"},
		{`serve: []`, "serve"},
	} {
		_, problems := load(" {" + c.section + "}")
		if got := problems.String(); !strings.Contains(got, c.want) || c.want == "" && got != "" {
			t.Errorf("%s\ngave %s\nwant %q", c.section, got, c.want)
		}
	}
}

func TestOneWarningNamesEveryTypeThatIsNotFound(t *testing.T) {
	_, problems := load(` {percepts: [{topic: t, type: b/B, add: seen(1)}, {topic: u, type: a/A, add: seen(1)}, {topic: v, type: a/msg/A, add: seen(1)}]}`)
	if got := problems.String(); strings.Count(got, "not checked") != 1 || !strings.Contains(got, "the fields of a/msg/A and b/msg/B are") {
		t.Error(got)
	}
}

func TestMessagesNamesFoldersOfTypes(t *testing.T) {
	for _, folder := range []string{"testdata", "testdata/share/job_msgs", "testdata/share/job_msgs/msg"} {
		_, problems := load(` {messages: [` + folder + `], percepts: {topic: t, type: job_msgs/msg/JobResult, believe: seen(msg.tagg)}}`)
		if got := problems.String(); !strings.Contains(got, `did you mean "tag"`) {
			t.Errorf("%s gave %s", folder, got)
		}
	}
}
