package roswire

import (
	"math"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/bdinode/bdinode/internal/fields"
	"github.com/bdinode/bdinode/internal/rosmsg"
	"github.com/bdinode/bdinode/term"
)

func define(t testing.TB, text string) *rosmsg.Message {
	t.Helper()
	message, err := rosmsg.NewLibrary(rosmsg.Texts{"p/M.msg": text}, Builtin()).Message("p/M")
	if err != nil {
		t.Fatal(err)
	}
	return message
}

func TestBadBytesAreAnError(t *testing.T) {
	for _, c := range []struct{ definition, data, want string }{
		{"int32 n", "\x01\x00", "ends before its last field"},
		{"int8 n", "\x01\x00", "1 bytes after its last field"},
		{"string s", "\xff\xff\xff\xff", "ends before its last field"},
		{"float64[] f", "\xff\xff\xff\xff", "ends before its last field"},
		{"geometry_msgs/Point[] p", "\xff\xff\x00\x00", "ends before its last field"},
		{"std_msgs/Empty[] e", "\xff\xff\xff\xff", "more than 4194304 values"},
	} {
		if _, err := Decode(define(t, c.definition), []byte(c.data), nil); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s: got %v, want %q", c.definition, err, c.want)
		}
	}
}

func TestFieldsThatNobodyReadsCostNothing(t *testing.T) {
	message := define(t, "uint8[] data\nstd_msgs/Empty[] none\nuint8 width")
	data := append(frameOf(2*MaxValues), 0xff, 0xff, 0xff, 0xff, 7)
	if got, err := Decode(message, data, fields.Select("width")); err != nil || got.String() != "{width: 7}" {
		t.Errorf("got %s, %v", got, err)
	}
	if _, err := Decode(message, data, fields.Select("data")); err == nil {
		t.Error("a list over the limit was decoded")
	}
}

func frameOf(size int) []byte {
	return append(order.AppendUint32(nil, uint32(size)), make([]byte, size)...)
}

func TestValuesComeBackAsTheyWent(t *testing.T) {
	message := define(t, "float32 f\nduration d\nint64 i\nuint64 u")
	rapid.Check(t, func(t *rapid.T) {
		f := math.Float32frombits(rapid.Uint32().Draw(t, "bits"))
		micros := rapid.Int64Range(-1e12, 1e12).Draw(t, "microseconds")
		sent := rosmsg.Record("f", rosmsg.Widen(f), "d", float64(micros)/1e6,
			"i", term.Int(rapid.Int64().Draw(t, "i")), "u", term.Uint(rapid.Uint64().Draw(t, "u")))
		data, err := Encode(message, sent, 0)
		if err != nil {
			t.Fatal(err)
		}
		if got, err := Decode(message, data, nil); err != nil || !term.Equal(got, sent) {
			t.Fatalf("sent %s, and got %s, %v", sent, got, err)
		}
	})
}

func FuzzDecode(f *testing.F) {
	message := define(f, "Header header\nsensor_msgs/JointState[] joints\nstring[] names\nduration d\nbool b")
	seed, _ := Encode(message, rosmsg.Record("joints", term.List(rosmsg.Record("position", term.List(term.Int(1))))), 1)
	f.Add(seed)
	f.Fuzz(func(t *testing.T, data []byte) {
		_, whole := Decode(message, data, nil)
		_, skipped := Decode(message, data, fields.Selection{})
		if (whole == nil) != (skipped == nil) {
			t.Errorf("reading gives %v, and skipping %v", whole, skipped)
		}
	})
}
