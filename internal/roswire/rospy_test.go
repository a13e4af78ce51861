package roswire

import (
	"encoding/hex"
	"slices"
	"strings"
	"testing"

	"github.com/bdinode/bdinode/internal/fields"
	"github.com/bdinode/bdinode/internal/rosmsg"
	"github.com/bdinode/bdinode/internal/rostest"
	"github.com/bdinode/bdinode/term"
)

func agrees(t *testing.T, peer *rostest.Peer, library *rosmsg.Library, name, rospyName string) {
	t.Helper()
	message, err := library.Message(name)
	if err != nil {
		t.Error(err)
		return
	}
	theirs := peer.Do("describe", "type", rospyName)
	if got, want := MD5(message), rosmsg.TextAt(theirs, "md5"); got != want {
		t.Errorf("%s: MD5 is %s, and rospy's is %s", name, got, want)
	}
	body := rosmsg.At(theirs, "body")
	data, _ := hex.DecodeString(rosmsg.TextAt(theirs, "hex"))
	if got, err := Decode(message, data, nil); err != nil || !term.Equal(got, body) {
		t.Errorf("%s: decoded %s, %v; want %s", name, got, err, body)
	}
	if got, err := Encode(message, body, 0); err != nil || !slices.Equal(got, data) {
		t.Errorf("%s: encoded %x, %v; want %x", name, got, err, data)
	}
	zeros, _ := message.Type().Complete(term.Value{}, 7)
	if data, _ := Encode(message, term.Value{}, 7); !decodesTo(message, data, zeros) {
		t.Errorf("%s: an empty payload gives %x, which is not %s", name, data, zeros)
	}
	if _, err := Decode(message, data, fields.Selection{}); err != nil {
		t.Errorf("%s: skipping every field: %v", name, err)
	}
}

func decodesTo(message *rosmsg.Message, data []byte, want term.Value) bool {
	got, err := Decode(message, data, nil)
	return err == nil && term.Equal(got, want)
}

func TestTypesAgreeWithRospy(t *testing.T) {
	peer := rostest.StartMaster(t).Peer(t, "/")
	installed, builtin := rosmsg.NewLibrary(rosmsg.Share("/usr/share")), rosmsg.NewLibrary(Builtin())
	isBuiltIn := func(name string) bool {
		pkg, _, _ := strings.Cut(name, "/")
		return len(Builtin().List(pkg)) > 0
	}

	messages := rostest.Installed(t, "msg")
	for _, name := range messages {
		agrees(t, peer, installed, name, name)
		if isBuiltIn(name) {
			agrees(t, peer, builtin, name, name)
		}
	}
	services := rostest.Installed(t, "srv")
	for _, name := range services {
		want, _ := peer.Do("service_md5", "type", name).Text()
		for _, library := range []*rosmsg.Library{installed, builtin} {
			if library == builtin && !isBuiltIn(name) {
				continue
			}
			if service, err := library.Service(name); err != nil || ServiceMD5(service) != want {
				t.Errorf("%s: %v, or an MD5 other than %s", name, err, want)
			}
		}
	}
	t.Logf("%d message types and %d service types", len(messages), len(services))

	// What goroslib's own checksum gets wrong, and other corners of the format.
	const odd = "string LIST = a, b # c  \nbyte B=-1 # note\nbool YES=True\nfloat32 F = 1.50\n" +
		"byte[] bytes\nchar[] chars\nchar[3] three\n  time[2] times # note\nduration[] spans\nstring[2] names\nbool[] flags\nint64 Big_name\n"
	peer.Do("define", "type", "odd/Odd", "text", odd)
	agrees(t, peer, rosmsg.NewLibrary(rosmsg.Texts{"odd/Odd.msg": odd}), "odd/Odd", "odd/Odd")

	// rosbag and the like make their types from the definition in a connection's header.
	for _, name := range []string{"control_msgs/GripperCommandActionResult", "visualization_msgs/MarkerArray"} {
		library := NewLibrary()
		message, err := library.Message(name)
		if err != nil {
			t.Fatal(err)
		}
		peer.Do("define", "type", "copy/Copy", "text", Definition(message))
		agrees(t, peer, library, name, "copy/Copy")
	}
}
